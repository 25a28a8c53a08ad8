"""Printable exam papers and their marking key, from the practice problems."""
