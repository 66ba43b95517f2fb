"""Offer words that no list has, for languages that compound or inflect too freely for one.

Each common confusion is undone at each place of an unknown word, and the character model or the
compound model says whether the result is more like a word. The best result is improved in the same
way again, by hill climbing.
"""

from collections import defaultdict

import numpy as np

from ocrspell.common.arrays import places, ranks
from ocrspell.correction.batch import Batch, Resources, shared
from ocrspell.correction.candidates.pruning import Unaligned, score
from ocrspell.correction.candidates.sources import Sites
from ocrspell.correction.candidates.table import MAX_CONFUSIONS, Query, joined, new_candidates
from ocrspell.correction.error_model.costs import COMMON_LETTERS
from ocrspell.correction.text.letters import BREAK, fold, plain
from ocrspell.correction.text.token_kinds import WORD

SHORTEST = 6  # letters
MAX_CONFUSION_COST, MAX_UNDONE = 7.5, 7  # for each string that was read
MIN_GAIN = 1.0  # over the word as it was read, out of context
KEPT = 2  # in each round
Reading = tuple[int, str, float]  # a form, a text for it, and the cost of the confusions undone


def unlisted_words(batch: Batch) -> np.ndarray:
    tokens, forms, words = batch.tokens, batch.forms, batch.words
    if not words.model.conventions.productive:
        return joined([])
    unknown = (forms.kind == WORD) & (words.trust(forms.word) == 0) & (forms.length >= SHORTEST)
    cores = {i: plain(tokens.forms[i].core).replace(BREAK, "") for i in places(unknown).tolist()}
    if not (rows := _climb(batch, cores)):
        return joined([])
    owners = np.array([form for form, _, _ in rows])
    rough = new_candidates(owners, words.number([fold(text) for _, text, _ in rows]))
    queries = [Query("", form.core, "") for form in tokens.forms]
    parts = [Unaligned(queries, rough, forms.cost[owners], KEPT)]
    (found,) = score(parts, words, batch.resources.error_model)
    index = np.arange(len(tokens))
    return Sites(index, index, tokens.form).spread(found.compress(found["confusions"][:, 0] != 0))


def _climb(batch: Batch, cores: dict[int, str]) -> list[Reading]:
    """Undo one confusion after another, for as long as each makes a likelier word."""
    words, undone = batch.words, _common_confusions(batch.resources)
    least, found = batch.forms.cost.copy(), []
    starts = [(form, core, 0.0) for form, core in cores.items()]
    for _ in range(MAX_CONFUSIONS):
        rows = [
            (form, word[:at] + meant + word[at + size :], so_far + cost)
            for form, word, so_far in starts
            for size in (1, 2)
            for at in range(len(word) - size + 1)
            if (read := word[at : at + size]) in undone and read in cores[form]  # not of our making
            for meant, cost in undone[read]
        ]
        if not rows:
            break
        owners, texts, costs = zip(*rows, strict=True)
        forms, totals = np.array(owners), words.unlisted_costs(list(map(str.lower, texts))) + costs
        better = places(totals < least[forms] - MIN_GAIN)
        rank = ranks(forms[better], totals[better])
        found += [rows[i] for i in better[rank < KEPT].tolist()]
        best = better[rank == 0]
        least[forms[best]], starts = totals[best], [rows[i] for i in best.tolist()]
    return list({row[:2]: row for row in found}.values())


@shared
def _common_confusions(resources: Resources) -> dict[str, list[tuple[str, float]]]:
    """For each string that was read, list the letters that it most often stands for."""
    alphabet = set(resources.model.lexicon.alphabet[:COMMON_LETTERS])
    undone: dict[str, dict[str, float]] = defaultdict(dict)
    for meant, read, cost in resources.error_model.rules(MAX_CONFUSION_COST):
        small = meant.lower()
        if 0 < len(meant) <= 2 and alphabet.issuperset(small) and small != read.lower():
            undone[read].setdefault(small, cost)
    return {read: list(own.items())[:MAX_UNDONE] for read, own in undone.items()}
