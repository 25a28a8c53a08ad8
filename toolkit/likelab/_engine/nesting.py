"""Moved to `likelab._inference.nesting`."""

from likelab._inference.nesting import nesting

__all__ = ["nesting"]
