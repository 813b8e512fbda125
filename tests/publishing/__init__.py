"""The command line, on tiny projects, and the packaging."""
