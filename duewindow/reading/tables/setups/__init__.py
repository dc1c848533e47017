"""Reads setups: from a matrix, from a row for each pair, or from the table of jobs."""
