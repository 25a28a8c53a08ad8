"""Moved to `likelab.intervals`."""

from likelab.intervals.profile import profile_interval

__all__ = ["profile_interval"]
