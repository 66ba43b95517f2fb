"""Text in, edits out, by a noisy channel: the best text is likely in itself (the prior) and
likely to be misread as what was given (the channel).

From the bottom up: `text`, `prior`, `channel`, `model`, `candidates`, `choice`, `methods`, `editor`
and `corrector`, the public face. Each imports only those before it.

Costs throughout are negative natural logarithms of probabilities.
"""
