from .identity import student_rng
from .session import check, hint, load_practice, practice_input, progress

__all__ = ["check", "hint", "load_practice", "practice_input", "progress", "student_rng"]
