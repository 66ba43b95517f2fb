"""Mark the tokens that no method may change, however wrong they look."""

from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import places
from ocrspell.correction.protect.dialect import dropped_letters, stammers
from ocrspell.correction.protect.foreign import foreign_tokens, polytonic_tokens
from ocrspell.correction.protect.spellings import Spellings
from ocrspell.correction.text.symbols import UNKNOWN
from ocrspell.correction.text.token_kinds import WORD
from ocrspell.correction.text.tokens import HYPHEN, NEW_BLOCK, Tokens
from ocrspell.correction.vocabulary import RARE, FormTable, Vocabulary


class Protection(NamedTuple):
    """Each field marks tokens."""

    dialect: np.ndarray
    old_spelling: np.ndarray  # only a change that is beyond doubt, and no respelling, is allowed
    protected: np.ndarray  # it must stay as it is


def protect_tokens(
    tokens: Tokens, forms: FormTable, words: Vocabulary, spellings: Spellings, printed: bool
) -> Protection:
    """Protect attested spellings, jargon, dialect, other languages and the halves of words.

    Addresses, codes and the user's words need no mark: their forms are not of the kind WORD.
    """
    model, conventions, folded = words.model, words.model.conventions, forms.folded
    old = np.array([word in conventions.old_words.split() for word in folded])
    if printed:  # whoever types `publick` today has made a mistake
        rare = places((forms.kind == WORD) & (words.prior(forms.word) > RARE))
        old[rare[spellings.variants([folded[i] for i in rare.tolist()], model.lexicon)]] = True
    attested = spellings.attested if printed else frozenset()
    listed = np.array([word in spellings.jargon or word in attested for word in folded])
    protected = listed[tokens.form]

    dialect = np.zeros(len(tokens), bool)
    if conventions.drops_letters and ("'" in tokens.text or not tokens.text.isascii()):
        dialect = dropped_letters(tokens, folded, model.lexicon)
    protected |= dialect | foreign_tokens(tokens, forms, model.lang)
    if "-" in tokens.text or not tokens.text.isascii():
        protected |= stammers(tokens, folded) | _stranded_halves(tokens)
        protected |= _hyphenated_words(tokens, folded, words, spellings)
    if conventions.forms:
        protected |= tokens.within(m.span() for m in conventions.form_pattern.finditer(tokens.text))
    if model.style.script == "GREEK":
        protected |= polytonic_tokens(tokens, [form.core for form in tokens.forms])
    return Protection(dialect, old[tokens.form], protected)


def _hyphenated_words(
    tokens: Tokens, folded: list[str], words: Vocabulary, spellings: Spellings
) -> np.ndarray:
    """Mark the halves of a word that has kept its hyphen but lost its line end: con-struction."""
    marked = np.zeros(len(tokens), bool)
    if len(heads := places(tokens.link == HYPHEN)):
        pairs = zip(tokens.form[heads].tolist(), tokens.form[heads + 1].tolist(), strict=True)
        wholes = [folded[head] + folded[tail] for head, tail in pairs]
        known = words.lexicon.find(wholes) != UNKNOWN
        known[spellings.variants(wholes, words.lexicon)] = True
        marked[heads[known]] = marked[heads[known] + 1] = True
    return marked


def _stranded_halves(tokens: Tokens) -> np.ndarray:
    """Mark the halves of a word that is hyphenated over the end of a column, a page or the text."""
    hyphened = np.array([form.trail in ("-", "‐", "¬") for form in tokens.forms])[tokens.form]
    first = hyphened & (tokens.link == NEW_BLOCK)
    if not first.any():
        return first
    small = np.array([form.core.islower() for form in tokens.forms])[tokens.form]
    return first | (tokens.before(first, False) & small)
