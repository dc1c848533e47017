"""Lower bounds and proofs. docs/method.md says why each is valid."""
