"""The error model's cost of reading one string as another, however unlike they are.

The default method's aligner is far quicker, but finds only what lies a few confusions away.
"""

from functools import lru_cache
from os.path import commonprefix

from ocrspell.correction.batch import Resources, shared
from ocrspell.correction.error_model.costs import MAX_RULE, STEPS, unlisted_cost

LONGEST = 40  # characters that are compared; more cannot make a change plausible
_SINGLE = ((1, 1), (1, 0), (0, 1))  # (meant, read); any of these has a cost, if a high one
_LONGER = ((1, 2), (2, 1), (2, 2), (1, 3), (3, 1), (2, 3), (3, 2))


class ConfusionDistance:
    """A weighted edit distance with substring edits (Brill and Moore, 2000), in nats."""

    def __init__(self, resources: Resources) -> None:
        rules = resources.error_model.rules(unlisted_cost(MAX_RULE, MAX_RULE) / STEPS)
        self._costs = {(meant, read): cost for meant, read, cost in rules}
        self._distance = lru_cache(maxsize=50_000)(self._cheapest)

    def __call__(self, meant: str, read: str) -> float:
        for _ in range(2):  # what both share at each end is dropped, but for a letter of context
            same = max(len(commonprefix([meant, read])) - 1, 0)
            meant, read = meant[same:][::-1], read[same:][::-1]
        return self._distance(meant[:LONGEST], read[:LONGEST])

    def _cheapest(self, meant: str, read: str) -> float:
        table = {(0, 0): 0.0}
        for i in range(len(meant) + 1):
            for j in range(not i, len(read) + 1):
                options = []
                for a, b in _SINGLE + _LONGER:
                    if a <= i and b <= j:
                        rule = meant[i - a : i], read[j - b : j]
                        cost = 0 if rule[0] == rule[1] else self._costs.get(rule)
                        if cost is None and (a, b) in _SINGLE:
                            cost = unlisted_cost(a, b) / STEPS
                        if cost is not None:
                            options.append(table[i - a, j - b] + cost)
                table[i, j] = min(options)
        return table[len(meant), len(read)]


@shared
def confusion_distance(resources: Resources) -> ConfusionDistance:
    return ConfusionDistance(resources)
