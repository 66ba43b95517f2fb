"""Take the words of a page from a PDF's own text, where it has some that can be trusted."""
