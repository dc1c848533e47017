"""Reads the tables of shifts and of downtime."""
