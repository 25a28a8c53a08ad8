"""The explorers that the lessons show."""
