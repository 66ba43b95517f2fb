"""Whole methods, from sections of text to proposals. Each reads as its list of steps.

They may import `choice` and all below that. `editor` runs the one that the settings name.
"""
