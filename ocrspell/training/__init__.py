"""Builds every model. This is the only place that imports torch."""
