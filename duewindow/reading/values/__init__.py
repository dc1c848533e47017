"""Turns cells into the numbers, durations and instants of an instance, by the options."""
