"""Build the lessons, start JupyterLab and build the book."""
