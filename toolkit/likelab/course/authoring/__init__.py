"""From the sources in solutions/ to students' notebooks and a course folder."""

from likelab.course.authoring.quoted_numbers import given, quoted

__all__ = ["given", "quoted"]
