"""Find the tables of a page, and their cells, from the places of words and rules."""
