"""The course in JupyterLite. What runs in the browser is in ``jupyter_book/_live``."""
