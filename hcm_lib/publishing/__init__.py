"""Publishing: papermill, Jupyter Book, the command line."""
