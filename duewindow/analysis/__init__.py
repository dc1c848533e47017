"""What can be said about a plan without optimising it: warnings, conflicts and the cost of a given order."""
