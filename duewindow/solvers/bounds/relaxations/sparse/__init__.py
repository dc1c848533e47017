"""The path relaxation as a graph of what pruning has left, refined by sublimation."""
