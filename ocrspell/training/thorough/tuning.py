"""Forwards to the new path until the importers are updated."""

from ocrspell.training.thorough.lora import tune_shipped  # noqa: F401
