"""Every course's nbgrader_config.py imports from here, so the path and the names are permanent."""

from likelab.classroom.grading.exchange import Fetch
from likelab.classroom.grading.plugins import (
    DailyPenalty,
    FeedbackExporter,
    Grade,
    Release,
    Sanitize,
    SubmissionExporter,
    configure,
)

__all__ = [
    "DailyPenalty",
    "FeedbackExporter",
    "Fetch",
    "Grade",
    "Release",
    "Sanitize",
    "SubmissionExporter",
    "configure",
]
