"""Classifiers, which turn a candidate's features into the probability that it is right."""
