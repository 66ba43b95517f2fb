"""How likely a text is in itself: the lexicon, n-grams, and each language's habits.

It may import `text`.
"""
