"""The thorough method: a small language model as the prior of the same noisy error model.

method.py lists the steps, and llama/ runs the model. Importing this package, pace.py or
opening.py is free; the rest needs the `thorough` extra.
"""
