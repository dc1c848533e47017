"""The prover: its stages, which put all bounds to work, and how they take turns."""
