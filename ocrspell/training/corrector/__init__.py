"""Builds correctors: the shipped ones, those of users, and basic ones from word lists."""
