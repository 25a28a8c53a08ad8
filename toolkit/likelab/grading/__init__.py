"""The path by which course folders import nbgrader's plug-ins."""
