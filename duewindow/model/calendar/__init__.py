"""When a line is open: its weekly shifts, its stops and the open time between them."""
