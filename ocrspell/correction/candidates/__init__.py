"""Each way of proposing a change. `collect` runs them all, and the result is an array of arcs.

It may import `text`, `prior`, `channel` and `model`.
"""
