"""Text files as people and archives keep them: markup, tables and JSON, and our own output."""
