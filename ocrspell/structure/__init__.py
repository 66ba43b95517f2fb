"""Label the parts of a page: tables, headings, lists, running heads and the rest."""
