"""Easier problems whose optimum is a bound, most of them cheapest paths that may repeat or leave out jobs."""
