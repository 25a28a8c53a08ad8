"""Goodness-of-fit tests: does this model describe the data?"""
