"""Problems with fresh numbers. They are written in ``solutions/<lesson>/practice.py``."""
