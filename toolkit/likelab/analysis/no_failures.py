"""Moved to `likelab.methods.one_sided_bound`."""

from likelab.methods.one_sided_bound import Bound, one_sided_bound

__all__ = ["Bound", "one_sided_bound"]
