"""Reads the rows of a table of jobs."""
