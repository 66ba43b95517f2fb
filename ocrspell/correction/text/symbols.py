"""What the tokeniser and the language model must agree on."""

# Word numbers below FIRST_WORD are the language model's classes.
EDGE, UNKNOWN, NUMBER, POSSESSIVE, PAUSE, STOP, FIRST_WORD = range(7)
MAX_WORD = 32  # characters
MAX_WORDS = 3  # that one token may turn out to be
