"""Where the lines of a page are, and in which order a person reads them.

`finding` runs the `detector` and gives `outline`s. `order` arranges pieces of text that any engine
has read, with the help of `pieces`, `gutters` and `paragraphs`. Nothing here reads a letter.
"""
