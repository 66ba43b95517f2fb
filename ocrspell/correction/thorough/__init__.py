"""The thorough method: a small neural language model as the prior of the same noisy channel.

stages.py joins its steps to the pipeline. All but opening.py need the `thorough` extra.
"""
