"""Which candidates become edits: context, adaptation, features, the decider and the last word.

It may import `candidates` and all below that.
"""
