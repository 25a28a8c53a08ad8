"""The explorers, by topic. They call the toolkit as the lessons do."""
