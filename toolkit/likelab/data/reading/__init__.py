"""From a file to a Sample: bytes, rows, the header, the role of each column, then numbers."""
