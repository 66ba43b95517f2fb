"""Offer words that no list has, for languages that compound or inflect too freely for one.

Each common confusion is undone at each place of an unknown word, and the character model or the
compound model says whether the result is more like a word.
"""

from collections import defaultdict

import numpy as np

from ocrspell.common.arrays import places, ranks
from ocrspell.correction.batch import Batch, Resources, shared
from ocrspell.correction.candidates.pruning import Unaligned, score
from ocrspell.correction.candidates.sources import Sites
from ocrspell.correction.candidates.table import Query, joined, new_candidates
from ocrspell.correction.text.token_kinds import WORD

SHORTEST = 6  # letters
MAX_CONFUSION_COST, MAX_UNDONE = 7.5, 7  # for each string that was read
MIN_GAIN = 1.0  # over the word as it was read, out of context
KEPT = 2


def unlisted_words(batch: Batch) -> np.ndarray:
    tokens, forms, words = batch.tokens, batch.forms, batch.words
    if not words.model.conventions.productive:
        return joined([])
    unknown = (forms.kind == WORD) & (words.trust(forms.word) == 0) & (forms.length >= SHORTEST)
    undone = _common_confusions(batch.resources)
    rows = [
        (form, word[:at] + meant + word[at + size :], cost)
        for form in places(unknown).tolist()
        for word in [forms.folded[form]]
        for size in (1, 2)
        for at in range(len(word) - size + 1)
        for meant, cost in undone.get(word[at : at + size], ())
    ]
    if not rows:
        return joined([])
    owners, texts, costs = (np.array(column) for column in zip(*rows, strict=True))
    gains = forms.cost[owners] - words.unlisted_costs(texts.tolist()) - costs
    best = places(gains > MIN_GAIN)
    best = best[ranks(owners[best], -gains[best]) < KEPT]
    rough = new_candidates(owners[best], words.number(texts[best].tolist()))
    queries = [Query("", form.core, "") for form in tokens.forms]
    parts = [Unaligned(queries, rough, forms.cost[owners[best]], KEPT)]
    (found,) = score(parts, words, batch.resources.error_model)
    index = np.arange(len(tokens))
    return Sites(index, index, tokens.form).spread(found.compress(found["confusions"][:, 0] != 0))


@shared
def _common_confusions(resources: Resources) -> dict[str, list[tuple[str, float]]]:
    """For each string that was read, list the small letters that it most often stands for."""
    alphabet, undone = set(resources.model.lexicon.alphabet), defaultdict(list)
    for meant, read, cost in resources.error_model.rules(MAX_CONFUSION_COST):
        if 0 < len(meant) <= 2 and alphabet.issuperset(meant) and meant != read.lower():
            undone[read].append((meant, cost))
    return {read: own[:MAX_UNDONE] for read, own in undone.items()}
