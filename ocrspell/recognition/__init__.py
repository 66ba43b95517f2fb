"""Pixels in, words with boxes and confidences out. Every engine answers in the same way.

Ours is `builtin`, which reads a word or a line with `crops` and anything more with `pages`. Both
hand strips to `lines`, which runs the `network`. `tesseract` and `rapid` are other makers' engines.
"""
