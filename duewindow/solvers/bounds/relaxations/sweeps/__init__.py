"""One line's network of jobs and cells of time, and the sweeps that find its cheapest paths."""
