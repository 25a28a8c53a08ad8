"""The explorers, in one module for each lesson."""
