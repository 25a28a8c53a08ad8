"""The likelihood, its maximum, and what follows from it."""
