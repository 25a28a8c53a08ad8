"""Moved to `likelab._inference.distance`."""
