"""How text goes wrong: slips, their counts and their costs.

It may import `text` and `prior`.
"""
