"""The error model as dense tables for compiled code, spaces and punctuation included."""

import copy
import math
import string
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.correction.error_model.counts import ConfusionCounts, Rates
from ocrspell.correction.error_model.look_alikes import MISREAD_DIGITS, stroke_confusions
from ocrspell.correction.normalize.typography import LINE
from ocrspell.correction.text.letters import unaccented
from ocrspell.correction.thorough.alignment import Tables, confusion_cost
from ocrspell.correction.thorough.trie import STEPS

BURST = 2.0  # taken off every confusion: where there is one, the print was bad, and more are likely
MIN_COST, MAX_COST = 1.0, 9.5
LOST_HYPHEN = 2.5  # a word goes on in the next line
ACCENT = 5.0  # between two characters that share a code
SMALL_CAPITAL = 1.0  # for each that is read as a small letter
SECTION_PRIOR = 150  # occurrences of a letter without a confusion, before the section's own

# Code 0 is no character. Those that are not listed share the code of their bare letter, or OTHER.
_CHARACTERS = ["", *map(chr, range(32, 127)), LINE, *"—£«»•■°é", "\ufffd"]
_SIZE, _OTHER = len(_CHARACTERS), len(_CHARACTERS) - 1
_LISTED = {character: code for code, character in enumerate(_CHARACTERS) if character}
_CODES = np.array(
    [_LISTED.get(c, _LISTED.get(unaccented(c), _OTHER)) for c in map(chr, range(0x2600))], np.uint8
)
_UPPER = np.array([ord(chr(point).upper()[0]) for point in range(0x600)], np.int32)
_CASES = string.ascii_lowercase, string.ascii_uppercase


class ConfusionTables:
    """Tables for one character or none read as another, one read as two, and two read as one."""

    def __init__(self, counts: ConfusionCounts) -> None:
        rates = Rates(counts)
        single = np.array(
            [[_cost(rates.single(meant, read)) for read in _CHARACTERS] for meant in _CHARACTERS],
            np.uint8,
        )
        space, line = _LISTED[" "], _LISTED[LINE]
        np.fill_diagonal(single, ACCENT * STEPS)
        single[:, line] = single[:, space]
        single[space, line], single[0, line] = 0, LOST_HYPHEN * STEPS
        split, merge = (np.full((_SIZE,) * 3, 255, np.uint8) for _ in range(2))
        self.tables = Tables(
            np.stack((single, single)), split, merge, single.copy(), _CODES, _UPPER
        )
        counted = ((meant, read, rates.longer(meant, read)) for meant, read in rates.pairs)
        digits = (
            (digit, *confusion)
            for digit, own in MISREAD_DIGITS.items()
            for confusion in own.items()
        )
        self._allow(chain(counted, digits, stroke_confusions()))

    def adapted(self, fixed: Counter[tuple[str, str]], text: str) -> "ConfusionTables":
        """Add the confusions that a section's own (meant, read) words repeat."""
        seen: Counter[tuple[str, str]] = Counter()
        for (meant, read), count in fixed.items():
            for confusion in _confusions_of(meant, read):
                seen[confusion] += math.isqrt(count)  # nine of one word are three witnesses
        repeated = [
            (meant, read, (count - 1) / (text.count(meant) + SECTION_PRIOR))
            for (meant, read), count in seen.items()
            if count > 1
        ]
        if not repeated:
            return self
        own = copy.deepcopy(self)
        own._allow(repeated)
        return own

    def _allow(self, rates: Iterable[tuple[str, str, float]]) -> None:
        for meant, read, rate in rates:
            if rate <= 0 or not all(character in _LISTED for character in meant + read):
                continue
            if len(meant) <= 1 and len(read) <= 1:
                table, cell = self.tables.single[0], [_LISTED.get(meant, 0), _LISTED.get(read, 0)]
            elif (len(meant), len(read)) == (1, 2):
                table, cell = self.tables.split, [_LISTED[c] for c in meant + read]
            elif (len(meant), len(read)) == (2, 1):
                table, cell = self.tables.merge, [_LISTED[c] for c in meant[0] + read + meant[1]]
            else:
                continue
            table[*cell] = min(table[*cell], _cost(rate))
        self._finish()

    def cost(self, meant: str, read: str) -> float:
        """Give the cost of reading one string as another, in nats."""
        if meant == read:
            return 0.0
        capitals = int(meant.isupper() and sum(map(str.isupper, read)) > 1)
        steps = confusion_cost(points_of(meant), points_of(read), capitals, self.tables)
        return min(steps / STEPS, MAX_COST * max(len(meant), len(read)))

    def _finish(self) -> None:
        """Derive the tables for small capitals, which are read in any mixture of cases."""
        single, _, merge, least_merge, *_ = self.tables
        single[1] = single[0]
        small, large = ([_LISTED[c] for c in letters] for letters in _CASES)
        cells = np.ix_(large, small)
        alike = single[0][np.ix_(large, large)] * (1 - np.eye(len(large))) + SMALL_CAPITAL * STEPS
        single[1][cells] = np.minimum(single[0][cells], alike)
        least_merge[:] = merge.min(2)


def points_of(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.int32).copy()


def _cost(rate: float) -> int:
    return round(STEPS * min(max(-math.log(rate) - BURST, MIN_COST), MAX_COST))


def _confusions_of(meant: str, read: str) -> Iterator[tuple[str, str]]:
    i = j = 0
    for block in Levenshtein.opcodes(meant, read).as_matching_blocks():
        lost, got = meant[i : block.a], read[j : block.b]
        if len(lost) == len(got):
            yield from zip(lost, got, strict=True)
        else:
            yield lost, got
        i, j = block.a + block.size, block.b + block.size
