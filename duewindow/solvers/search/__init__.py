"""Finds good schedules by iterated local search."""
