"""Keeps solves in Redis, and runs them on RQ workers."""
