"""Finds the job prices (Lagrange multipliers) at which a relaxation's bound is highest."""
