"""Build the prior from word counts and text.

It is here and not in `training` because a language without a shipped model gets one on first use.
It may import `candidates` and all below that.
"""
