"""Languages: their codes, their identification, and their conventions of spelling."""
