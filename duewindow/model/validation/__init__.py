"""Checks between the parts of an input, which run even where single values are malformed."""
