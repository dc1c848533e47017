"""Closes the gap: the exact dynamic program, and the prover that puts all bounds to work."""
