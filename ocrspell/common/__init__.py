"""What every layer may use: NumPy idioms, and the values that options can take.

It imports nothing of ocrspell.
"""
