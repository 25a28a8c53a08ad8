"""What authors and lecturers run: the build, the book, exams and JupyterLab."""
