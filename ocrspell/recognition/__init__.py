"""Pixels in, words with boxes and confidences out. Every engine answers in the same way."""
