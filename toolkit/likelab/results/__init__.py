"""What the methods return: tables, verdicts and cautions."""
