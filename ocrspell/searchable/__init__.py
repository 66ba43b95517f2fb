"""Searchable PDF: the scan as it is, with the words that were read lying unseen on the print.

`writing` has the steps. `pictures` makes pages of images. `realtext` finds the text that a PDF has
already, `replacing` decides what becomes of it, and `layer` adds ours. `joining` makes one file of
several, and `claims` finds what no longer holds for the result.
"""
