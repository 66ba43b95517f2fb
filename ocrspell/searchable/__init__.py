"""Searchable PDF: the scan as it is, with the words that were read lying unseen on the print.

`writing` has the steps. `pictures` makes pages of images, `oldtext` and `realtext` deal with the
text that a PDF has already, `layer` and `font` add ours, and `joining` makes one file of several.
"""
