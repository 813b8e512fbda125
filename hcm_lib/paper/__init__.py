"""The paper: its defaults, its plot style, its claims."""
