"""Text files as people and archives keep them: encodings, markup, tables, and our own output."""
