"""JupyterLab, opened on a student's work folder."""
