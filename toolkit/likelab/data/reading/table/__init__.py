"""From bytes to named columns of text, without regard to what they mean."""
