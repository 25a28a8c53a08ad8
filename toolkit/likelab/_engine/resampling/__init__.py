"""New samples, observed as the real one was."""
