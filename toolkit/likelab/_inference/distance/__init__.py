"""What the tests built on a distance between F_n and F* share."""
