"""The path by which lessons import their author's tools."""
