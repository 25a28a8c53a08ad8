"""What grading hands back: the grades, the LMS sheet, feedback and the class report."""
