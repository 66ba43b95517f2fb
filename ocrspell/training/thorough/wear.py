"""Synthetic noise that the default method cannot fix: rare confusions, several to a word.

Without it, nearly every error in a lightly damaged text is an easy one, and the classifier learns
to distrust whatever the first pass did not propose.
"""

import random
import re
import string
from collections import defaultdict

from ocrspell.correction.error_model.counts import ConfusionCounts

DAMAGED_WORDS = (0.01, 0.2)  # the least and the greatest share
FLATNESS = (0.6, 1.0)  # the power of each confusion's rate: other engines have other favourites
ANOTHER = 0.35  # how often one confusion in a word brings another
SPREADING = 2.5  # how much likelier damage is after a damaged word, in a name or in capitals
WILD = 0.03  # the share of confusions that were never counted
_WORD = re.compile(r"[^\W\d_]+ ?")


class Wear:
    def __init__(self, counts: ConfusionCounts) -> None:
        self.confusions: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for (meant, read), count in counts.pairs.items():
            if len(meant) <= 2 and counts.seen[meant] > 50 and "\n" not in meant + read:
                self.confusions[meant].append((read, count / counts.seen[meant]))

    def __call__(self, text: str, rng: random.Random) -> str:
        least, most = DAMAGED_WORDS
        rate, power = least * (most / least) ** rng.random(), rng.uniform(*FLATNESS)
        last_damage = -1

        def worn(match: re.Match[str]) -> str:
            nonlocal last_damage
            word = match[0]
            prone = match.start() == last_damage or word[0].isupper()
            if rng.random() < rate * min(1.4, 0.3 + len(word) / 8) * (SPREADING if prone else 1):
                word, last_damage = self._misread(word, power, rng), match.end()
                for _ in range(len(word) // 3):
                    if rng.random() > ANOTHER:
                        break
                    word = self._misread(word, power, rng)
            return word

        return _WORD.sub(worn, text)

    def _misread(self, word: str, power: float, rng: random.Random) -> str:
        options = [
            (word[:i] + read + word[i + size :], rate**power)
            for size in (0, 1, 2)
            for i in range(len(word) - size + 1)
            for read, rate in self.confusions.get(word[i : i + size], ())
        ]
        if not options or rng.random() < WILD:
            i = rng.randrange(len(word))
            return word[:i] + rng.choice(string.ascii_lowercase) + word[i + 1 :]
        misread: str = rng.choices(*zip(*options, strict=True))[0]
        return misread if misread.strip() else word
