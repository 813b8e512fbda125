"""The physics, on plain NumPy arrays whose last axis runs over the points of a sweep."""
