"""Works out the columns of a table of jobs."""
