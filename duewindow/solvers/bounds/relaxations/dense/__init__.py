"""The path relaxation as tables over all jobs and times: its sizes, its cuts and its pruning."""
