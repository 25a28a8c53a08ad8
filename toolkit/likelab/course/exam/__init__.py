"""Papers to print or edit, and quizzes for Moodle and Canvas, from the practice problems."""
