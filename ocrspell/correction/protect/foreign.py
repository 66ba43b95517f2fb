"""Find the passages and phrases in another language, by the common words that give them away."""

import re
from collections.abc import Sequence

import numpy as np

from ocrspell.common.arrays import places
from ocrspell.correction.languages.word_table import STEPS, word_key, word_table
from ocrspell.correction.text.letters import plain, script_of
from ocrspell.correction.text.tokens import Tokens
from ocrspell.correction.vocabulary import FormTable

COMMON, RARE_ABROAD = 8.5, 11.5  # only so common a word is evidence; costlier ones are all alike
TELLING = 2.5  # the least log-odds that count, or one word in every row of a table would add up
MAX_EVIDENCE = 4  # no single word proves a language: it may be a name, or a misreading
# (tokens on each side, evidence needed): a short quotation, and a long passage
WINDOWS = ((3, 7), (15, 12))
PHRASE_REACH, PHRASE_WORD = 2, 3  # two words with this much evidence, so near, make a phrase
POLYTONIC_REACH = 6  # tokens on each side
_BARE_VOWEL = "[αεηιουωάέήίόύώ]"


def foreign_tokens(tokens: Tokens, forms: FormTable, lang: str) -> np.ndarray:
    """Mark the tokens among which the words of some other language outweigh our own."""
    table, marked = word_table(), np.zeros(len(tokens), bool)
    costs = table.costs[table.rows([word_key(word) for word in forms.folded])]
    own = costs[:, table.languages.index(lang)] if lang in table.languages else STEPS * forms.cost
    # Only the words that are common in some language say anything.
    listed = places((costs.min(1) < STEPS * COMMON) & (forms.length > 1))
    evidence = np.zeros(costs.shape, np.int8)
    evidence[listed] = _evidence(costs[listed] / STEPS, own[listed] / STEPS, forms.length[listed])
    strongest = evidence.max(1).take(tokens.form)
    if strongest.clip(min=0).sum() < 2 * PHRASE_WORD:
        return marked
    # Few tokens pass with the best language for each word, and only those need one for all.
    for reach, needed in WINDOWS:
        if len(index := places(tokens.around(strongest, reach) >= needed)):
            near = _window_sums(tokens, evidence, index, WINDOWS[0][0])
            sums = _window_sums(tokens, evidence, index, reach)
            marked[index] |= ((sums >= needed) & (near >= 0)).any(1)
    telling = (evidence >= PHRASE_WORD) & (forms.length > 3)[:, None]
    index = telling.any(1).take(tokens.form).nonzero()[0]
    witnesses = _window_sums(tokens, telling, index, PHRASE_REACH) * telling[tokens.form[index]]
    marked[index] |= witnesses.max(1, initial=0) > 1
    return marked


def _evidence(costs: np.ndarray, own: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Give `[word, language]`: the log-odds of that language against our own."""
    odds = np.minimum(own, RARE_ABROAD)[:, None] - np.minimum(costs, RARE_ABROAD)
    most = MAX_EVIDENCE - (lengths[:, None] == 2)  # OCR makes words of two letters out of anything
    telling = (costs < COMMON) & (odds > TELLING)
    return np.rint(np.minimum(np.maximum(odds, -MAX_EVIDENCE), most * telling))


def _window_sums(tokens: Tokens, values: np.ndarray, index: np.ndarray, reach: int) -> np.ndarray:
    """Sum the forms' rows of values over the tokens within reach of each given one."""
    low, high = (bound.take(index) for bound in tokens.section_span)
    sums = np.zeros((len(index), values.shape[1]), np.int16)
    for near in index + np.arange(-reach, reach + 1)[:, None]:
        inside = (near >= low) & (near < high)
        sums += values[tokens.form.take(near, mode="clip")] * inside[:, None]
    return sums


def polytonic_tokens(tokens: Tokens, cores: Sequence[str]) -> np.ndarray:
    """Mark the passages of older Greek, many of whose words have only a modern accent.

    Tesseract also strews breathings over modern Greek. That text gives itself away by words that
    open with a bare vowel, which older Greek never has.
    """
    older = np.array(["POLYTONIC" in map(script_of, plain(core)) for core in cores])
    modern = ~older & np.array([bool(re.match(_BARE_VOWEL, core)) for core in cores])
    return tokens.around((older.astype(int) - modern)[tokens.form], POLYTONIC_REACH) > 0
