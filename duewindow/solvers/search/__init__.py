"""Finds good schedules by simulated annealing."""
