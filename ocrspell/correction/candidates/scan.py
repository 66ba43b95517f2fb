"""Find the common words that a badly damaged string resembles, by a linear scan.

The string is compared with every common word of about its length, letter by letter at the error
model's costs, with at most one insertion or deletion. That takes a few additions of byte rows for
each character. The exact alignment is left to the few words that do best.
"""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import code_points, grouped, places, run_ranks
from ocrspell.correction.error_model.costs import STEPS, ErrorModel, unlisted_cost
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.text.symbols import FIRST_WORD, MAX_WORD
from ocrspell.storage.modelfile import Arrays

COMMON_WORDS = 50_000
SCALE = 1.5  # steps for each unit of cost, few enough for sums to fit a byte
MAX_LETTER_COST, MAX_WORD_COST = 8.5, 17.0
LONGEST_IN_BYTES = 14
LENGTH_COSTS = {0: 0.0, -1: 9.5, 1: 10.0}  # by how much longer the word is than the string
CAPITAL_AS_SMALL = 3.0  # on top of the confusion
KEPT_ROWS = 2000  # of the tables, each for one character and one length: about 25 MB
ROWS = 48  # strings at a time; more would not fit the processor's cache


class ScanWidth(NamedTuple):
    """How many of a scan's results are kept."""

    margin: float  # over the best word
    kept: int
    max_word_cost: float = np.inf


def index_words(lexicon: Lexicon, most: int = COMMON_WORDS) -> Arrays:
    """Index the commonest words for scanning: shortest first, then commonest first."""
    numbers = np.argsort(lexicon.cost[FIRST_WORD:], kind="stable")[:most] + FIRST_WORD
    words = lexicon.spell(numbers)
    order = np.argsort([len(word) for word in words], kind="stable")
    letters, _, lengths = lexicon.encode([words[i] for i in order])
    counts = np.bincount(lengths, minlength=MAX_WORD + 1).astype(np.int32)
    return {"numbers": numbers[order].astype(np.int32), "letters": letters, "counts": counts}


class WordScan:
    def __init__(self, lexicon: Lexicon, arrays: Arrays, error_model: ErrorModel) -> None:
        self.lexicon, self.error_model = lexicon, error_model
        counts = arrays["counts"]
        self._numbers = np.split(arrays["numbers"], np.cumsum(counts))[:-1]
        blocks = np.split(arrays["letters"], np.cumsum(counts * np.arange(len(counts))))
        self._letters = [
            block.reshape(count, n).T
            for n, (block, count) in enumerate(zip(blocks, counts, strict=False))
        ]
        self._misreadings = lru_cache(KEPT_ROWS)(self._misread)
        self._letter_costs = lru_cache(KEPT_ROWS)(self._costs_of_letters)
        self._by_place = cache(lambda length: self._letters[length].tobytes())
        self._rivals = cache(self._words_near)

    def find(
        self, strings: Sequence[str], scan_width: ScanWidth
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Find each string's likeliest words, as (string, word, approximate error cost)."""
        codes, starts, sizes = code_points(strings)
        found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for size in sorted({n for n in sizes.tolist() if 0 < n <= MAX_WORD}):
            members = places(sizes == size)
            read = codes.take(starts.take(members) + np.arange(size)[:, None])
            rows, words, confusions = self._find_of_size(read, scan_width)
            found.append((members.take(rows), words, confusions))
        index, words, confusions = (np.concatenate(column) for column in zip(*found, strict=True))
        return index, words, confusions

    def _find_of_size(self, codes: np.ndarray, scan_width: ScanWidth) -> tuple[np.ndarray, ...]:
        """Scan for strings of one size, which are given as [place, string]."""
        size, count = codes.shape
        numbers, priors, base = self._rivals(size, scan_width.max_word_cost)
        alphabet, characters = grouped(codes.ravel())
        characters = characters.reshape(codes.shape)
        tables = [self._table(n, alphabet.tolist(), scan_width) for n in _lengths_near(size)]
        margin, highest = int(SCALE * scan_width.margin), 256**base.itemsize - 1
        keys = [np.zeros(0, np.int64)]
        for start in range(0, count * bool(len(numbers)), ROWS):
            read = characters[:, start : start + ROWS]
            totals = np.concatenate([_compare(read, table, base.dtype) for table in tables], 1)
            totals += base
            limits = np.minimum(totals.min(1), highest - margin) + margin
            near = places((totals <= limits[:, None]).ravel())
            row, column = np.divmod(near, len(numbers))
            # One number that sorts by string, then by total, then by word.
            keys.append(row + start << 40 | totals.take(near).astype(np.int64) << 24 | column)
        best = np.sort(np.concatenate(keys))
        best = best[run_ranks(best >> 40) < scan_width.kept]
        columns = best & 0xFFFFFF
        return (
            best >> 40,
            numbers.take(columns),
            (best >> 24 & 0xFFFF) / SCALE - priors.take(columns),
        )

    def within_edits(self, strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Find the words within a few unweighted edits, as (string, word, edits).

        This is too slow for running text, and serves suggestions alone.
        """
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

    def _words_near(self, size: int, max_cost: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """List the words to compare with strings of a size, with their initial costs."""
        words = {n: self._numbers[n][: self._count(n, max_cost)] for n in _lengths_near(size)}
        numbers = np.concatenate(list(words.values()))
        priors = np.minimum(self.lexicon.cost[numbers], MAX_WORD_COST)
        parting = np.repeat(
            [LENGTH_COSTS[n - size] for n in words], [len(w) for w in words.values()]
        )
        base = np.rint(SCALE * (priors + parting))
        return numbers, priors, base.astype(np.uint8 if size <= LONGEST_IN_BYTES else np.uint16)

    def _count(self, length: int, max_cost: float) -> int:
        return int(self._costs[length].searchsorted(np.float32(max_cost), "right"))

    def _table(self, length: int, alphabet: list[int], scan_width: ScanWidth) -> np.ndarray:
        """Tabulate [place, character, word]: the cost of reading a word's letter so."""
        count = self._count(length, scan_width.max_word_cost)
        table = np.empty((length, len(alphabet), count), np.uint8)
        for i, code in enumerate(alphabet):
            table[:, i] = self._misreadings(length, code)[:, :count]
        return table

    @cached_property
    def _costs(self) -> list[np.ndarray]:
        return [self.lexicon.cost.take(numbers) for numbers in self._numbers]

    def _misread(self, length: int, code: int) -> np.ndarray:
        """Tabulate [place, word]: the cost of reading a word's letter as the character."""
        costs = self._letter_costs(code).tobytes().ljust(256)
        return np.frombuffer(self._by_place(length).translate(costs), np.uint8).reshape(length, -1)

    def _costs_of_letters(self, code: int) -> np.ndarray:
        """Give the cost of reading each letter, in either case, as the character."""
        error_model, (shapes, meant) = self.error_model, self._both_cases
        read = error_model.reads.number(chr(code))
        confusions = (
            unlisted_cost(1, 1) - error_model.savings[read * error_model.width + meant]
        ) / STEPS
        confusions[1] += CAPITAL_AS_SMALL * (not chr(code).isupper())
        costs = (confusions * (shapes != code)).min(0, initial=MAX_LETTER_COST)
        return np.rint(SCALE * costs).astype(np.uint8)

    @cached_property
    def _both_cases(self) -> tuple[np.ndarray, np.ndarray]:
        """[case, letter] of the alphabet's codes, and of the error model's numbers for them."""
        small = self.lexicon.alphabet
        shapes = code_points([*small, *(c.upper()[0] for c in small)])[0].reshape(2, -1)
        return shapes, self.error_model.meants.numbers(shapes[None].astype(np.int64))[0]


def _lengths_near(size: int) -> list[int]:
    return [size + more for more in LENGTH_COSTS if 0 < size + more <= MAX_WORD]


def _compare(read: np.ndarray, table: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """Sum the costs [string, word] for `read[place, string]`, with one free gap if needed."""
    more = len(table) - len(read)
    in_step = np.zeros((read.shape[1], table.shape[2]), dtype)
    if not more:
        for place, characters in enumerate(read):
            in_step += table[place].take(characters, axis=0)
        return in_step
    shifted = np.zeros_like(in_step)
    for place in range(min(len(table), len(read)) - 1):
        in_step += table[place].take(read[place], axis=0)
        shifted += table[place + 1 + max(more, 0)].take(read[place + 1 - min(more, 0)], axis=0)
        np.minimum(shifted, in_step, out=shifted)
    return shifted
