"""Easier problems whose optimum is a bound: cheapest paths that may repeat or leave out jobs."""
