"""A second opinion: another version of the text, as a source of candidates that are each checked.

`given` and `llm` supply opinions, `alignment` cuts them into changes, `constraints` refuses those
that correct nothing, and `stages` classifies the rest by their `features`. See docs/llm.md.
"""
