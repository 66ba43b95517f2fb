"""Normalisation: views of the text that keep its offsets."""
