"""What authors and instructors run: the build, grading, the book and JupyterLab."""
