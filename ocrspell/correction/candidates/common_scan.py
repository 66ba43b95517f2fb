"""Find the common words that a badly damaged string resembles.

The string is compared with every common word of about its length, letter by letter at the
channel's costs, with one place where the lengths may part. That is a few additions of byte rows for
each character, and the exact alignment is left to the few words that do best.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocrspell.common.arrays import code_points, ranks
from ocrspell.correction.channel.costs import STEPS, Channel, unlisted_cost
from ocrspell.correction.prior.lexicon import Lexicon
from ocrspell.correction.text.symbols import FIRST_WORD, MAX_WORD
from ocrspell.storage.modelfile import Arrays

COMMON_WORDS = 50_000
SCALE = 1.5  # steps for each unit of cost, few enough for sums to fit a byte
DEAREST_LETTER, DEAREST_WORD = 8.5, 17.0
LONGEST_IN_BYTES = 14
PARTING = {0: 0.0, -1: 9.5, 1: 10.0, -2: 15.0}  # by how much longer the word is than the string
ROWS = 24  # strings at a time; more would not fit the processor's cache


@dataclass(frozen=True)
class Net:
    """How widely to look."""

    margin: float  # over the best word
    kept: int
    dearest_word: float = np.inf


def index_words(lexicon: Lexicon, most: int = COMMON_WORDS) -> Arrays:
    """The commonest words, shortest first and then commonest first."""
    numbers = np.argsort(lexicon.cost[FIRST_WORD:], kind="stable")[:most] + FIRST_WORD
    words = lexicon.spell(numbers)
    order = np.argsort([len(word) for word in words], kind="stable")
    letters, _, lengths = lexicon.encode([words[i] for i in order])
    counts = np.bincount(lengths, minlength=MAX_WORD + 1).astype(np.int32)
    return {"numbers": numbers[order].astype(np.int32), "letters": letters, "counts": counts}


class Lookalikes:
    def __init__(self, lexicon: Lexicon, arrays: Arrays, channel: Channel) -> None:
        self.lexicon, self.channel = lexicon, channel
        counts = arrays["counts"]
        self._numbers = np.split(arrays["numbers"], np.cumsum(counts))[:-1]
        blocks = np.split(arrays["letters"], np.cumsum(counts * np.arange(len(counts))))
        self._letters = [
            block.reshape(count, n).T
            for n, (block, count) in enumerate(zip(blocks, counts, strict=False))
        ]

    def find(self, strings: Sequence[str], net: Net) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(string, word, a guess at the cost of its slips) for each string's likeliest words."""
        codes, starts, sizes = code_points(strings)
        distinct, characters = np.unique(codes, return_inverse=True)
        costs = self._letter_costs(distinct)
        found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        tables: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        for size in sorted(set(sizes[(sizes > 0) & (sizes <= MAX_WORD)].tolist())):
            lengths = [size + more for more in PARTING if 0 < size + more <= MAX_WORD]
            tables = {n: tables.get(n) or self._table(n, costs, net) for n in lengths}
            numbers = np.concatenate([tables[n][0] for n in lengths])
            priors = self.lexicon.cost[numbers].clip(max=DEAREST_WORD)
            parting = np.repeat(
                [PARTING[n - size] for n in lengths], [len(tables[n][0]) for n in lengths]
            )
            base = np.rint(SCALE * (priors + parting)).astype(
                np.uint8 if size <= LONGEST_IN_BYTES else np.uint16
            )
            members = np.flatnonzero(sizes == size)
            for start in range(0, len(members) * bool(len(numbers)), ROWS):
                rows = members[start : start + ROWS]
                read = characters[starts[rows] + np.arange(size)[:, None]]
                totals = np.hstack([_compare(read, tables[n][1], base.dtype) for n in lengths])
                totals += base
                limits = np.minimum(
                    totals.min(1).astype(int) + int(SCALE * net.margin), np.iinfo(base.dtype).max
                )
                near = np.flatnonzero(totals <= limits.astype(base.dtype)[:, None])
                row, column = np.divmod(near, len(numbers))
                found.append(
                    (rows[row], numbers[column], totals.take(near) / SCALE - priors[column])
                )
        index, words, slips = (np.concatenate(column) for column in zip(*found, strict=True))
        best = ranks(index, slips + self.lexicon.cost[words].clip(max=DEAREST_WORD)) < net.kept
        return index[best], words[best], slips[best]

    def within_edits(self, strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(string, word, edits) for a few edits in any places. Too slow for running text."""
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import cdist

        numbers, words = self._spelled
        edits = cdist([s.lower() for s in strings], words, scorer=OSA.distance, dtype=np.uint8)
        most = np.array([min((len(string) + 1) // 3, 3) for string in strings])
        rows, columns = np.nonzero(edits <= most[:, None])
        return rows, numbers[columns], edits[rows, columns]

    @cached_property
    def _spelled(self) -> tuple[np.ndarray, list[str]]:
        numbers = np.concatenate(self._numbers)
        return numbers, self.lexicon.spell(numbers)

    def _letter_costs(self, codes: np.ndarray) -> np.ndarray:
        """[character, letter] of reading the letter, in either case, as the character."""
        channel, alphabet = self.channel, self.lexicon.alphabet
        read = channel.reads.numbers(codes[None].astype(np.int64))[0, :, None]
        costs = np.full((len(codes), len(alphabet)), DEAREST_LETTER)
        capital = np.strings.isupper(codes.view("<U1"))[:, None]
        for letters, extra in ((alphabet, 0), ([c.upper()[0] for c in alphabet], 3 * ~capital)):
            shapes = code_points(list(letters))[0]
            meant = channel.meants.numbers(shapes[None].astype(np.int64))[0]
            slips = (unlisted_cost(1, 1) - channel.savings[read * channel.width + meant]) / STEPS
            costs = np.minimum(costs, (slips + extra) * (codes[:, None] != shapes))
        return np.rint(SCALE * costs).astype(np.uint8)

    def _table(self, length: int, costs: np.ndarray, net: Net) -> tuple[np.ndarray, np.ndarray]:
        """The words of one length, and [place, character, word] of reading their letters so."""
        numbers = self._numbers[length]
        numbers = numbers[self.lexicon.cost[numbers] <= net.dearest_word]
        letters = self._letters[length][:, : len(numbers)]
        return numbers, np.array([costs.take(row, axis=1) for row in letters])


def _compare(read: np.ndarray, table: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """[string, word] for `read[place, string]`. Where the lengths part, one letter is free."""
    more = len(table) - len(read)
    in_step = np.zeros((read.shape[1], table.shape[2]), dtype)
    if not more:
        for place, characters in enumerate(read):
            in_step += table[place].take(characters, axis=0)
        return in_step
    shifted = in_step.copy()
    for place in range(min(len(table), len(read)) - 1):
        in_step += table[place].take(read[place], axis=0)
        shifted += table[place + 1 + max(more, 0)].take(read[place + 1 - min(more, 0)], axis=0)
        np.minimum(shifted, in_step, out=shifted)
    return shifted
