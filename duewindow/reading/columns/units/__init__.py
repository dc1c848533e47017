"""Finds the unit that each column counts in."""
