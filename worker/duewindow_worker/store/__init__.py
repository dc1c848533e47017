"""Solves in Redis: their records, the queue, leases, and the one script that changes them."""
