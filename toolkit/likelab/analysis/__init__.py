"""Several models on one sample: fit, test, rank and report."""
