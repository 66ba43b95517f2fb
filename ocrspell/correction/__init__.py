"""Text in, edits out, by a noisy channel: P(text | OCR) ∝ P(text) × P(OCR | text).

Start with `pipeline.py`, which names the stages, and `methods`, which says what each method puts
into them. docs/corrector.md has the design. Costs throughout are negative natural logarithms of
probabilities.
"""
