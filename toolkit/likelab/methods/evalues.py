"""Moved to `likelab.results.evalues`."""

from likelab.results.evalues import evalue_threshold, evalue_to_pvalue

__all__ = ["evalue_threshold", "evalue_to_pvalue"]
