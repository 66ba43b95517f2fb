"""Forwards to the new path until the importers are updated."""
