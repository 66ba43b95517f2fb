"""Text in, edits out."""
