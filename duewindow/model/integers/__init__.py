"""Turns a valid instance into the exact integers that everything else works from."""
