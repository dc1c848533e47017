"""The exact dynamic program over sets of jobs, which is a beam search where its room runs out."""
