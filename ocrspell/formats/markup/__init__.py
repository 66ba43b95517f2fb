"""Correct the formats that keep each word with its place, and change nothing else in the file.

A format lays its text out as `units`, and gets back a list of changes to them. `patches` says what
those mean for each character. `parsing` finds the elements in the source text, and `splicing`
changes that text in place.
"""
