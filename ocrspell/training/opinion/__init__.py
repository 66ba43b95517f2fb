"""Fit the classifier that judges a second opinion."""
