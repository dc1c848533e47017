"""The fields that describe a plant: its jobs, its lines and their setups."""
