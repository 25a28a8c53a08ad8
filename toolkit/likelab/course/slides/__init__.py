"""Lecture slides: one reveal.js file a lesson, from its ``slides.md``."""
