"""Moved to `likelab.roots`."""

from likelab.roots import find_root

__all__ = ["find_root"]
