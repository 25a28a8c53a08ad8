"""Grade a class on nbgrader: answer keys, intake, repair, isolation, feedback and results."""
