"""Moved to `likelab.intervals.bootstrap`."""

from likelab.intervals.bootstrap import bootstrap_interval

__all__ = ["bootstrap_interval"]
