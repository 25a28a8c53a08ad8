"""Samples, censoring schemes, file readers and estimates that need no model."""
