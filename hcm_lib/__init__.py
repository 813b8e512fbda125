"""Permittivity of composites of spheroids and truncated spheroids."""
