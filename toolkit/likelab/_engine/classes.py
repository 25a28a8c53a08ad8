"""Moved to `likelab._inference.bins`."""

from likelab._inference.bins import checked_edges

__all__ = ["checked_edges"]
