"""A language model of the Llama architecture, from a GGUF file, run in 8 bits by onnxruntime.

It knows nothing of correction: tokens in, the cost of every next token out.
"""
