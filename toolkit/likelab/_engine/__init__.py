"""What makes the methods fast and safe. A student need not read it."""
