"""What an exercise notebook calls: self-checks, hints, progress and the student's own sample."""

from likelab.checks.identity import student_rng
from likelab.checks.session import check, hint, load_practice, practice_input, progress

__all__ = ["check", "hint", "load_practice", "practice_input", "progress", "student_rng"]
