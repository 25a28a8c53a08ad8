"""Lessons, private forks' among them, import these names from here."""

from likelab.classroom.authoring.quoted_numbers import given, quoted

__all__ = ["given", "quoted"]
