"""What the course teaches, one method a file."""
