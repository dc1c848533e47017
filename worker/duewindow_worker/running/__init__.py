"""A worker process: takes tickets from the queue, and runs each solve in a work-horse."""
