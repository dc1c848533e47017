-- Runs the transition that the caller names.

return transitions[ARGV[1]]()
