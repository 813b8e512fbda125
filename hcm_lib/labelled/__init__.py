"""Labelled data: input checks, broadcasting, the result Dataset, files."""
