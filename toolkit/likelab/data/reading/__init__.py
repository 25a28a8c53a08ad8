"""From a file to a Sample: `table` finds its columns, and `meaning` gives them their roles."""
