"""Works out the shape and the columns of a table of setups."""
