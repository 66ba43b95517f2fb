"""The classic methods: cut text into glyphs, describe each, and find the nearest known one."""
