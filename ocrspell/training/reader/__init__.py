"""Trains the line recogniser. Needs the torch extra."""
