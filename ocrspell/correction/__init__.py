"""Text in, edits out. Costs throughout are negative natural logarithms of probabilities."""
