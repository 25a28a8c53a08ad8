"""The bootstrap interval."""
