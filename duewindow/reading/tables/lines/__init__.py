"""Decides which lines are planned, and reads their own fields."""
