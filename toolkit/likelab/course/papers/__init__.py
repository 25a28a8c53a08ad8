"""Reruns of the papers' tables."""
