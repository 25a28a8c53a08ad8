"""Moved to `likelab._inference.distance.steps`."""

from likelab._inference.distance.steps import needs_imputing

__all__ = ["needs_imputing"]
