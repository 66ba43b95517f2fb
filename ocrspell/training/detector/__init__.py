"""Trains the line detector, on pages that it makes up and on real ones."""
