"""Single values: their types, their checks, and the base of all input models."""
