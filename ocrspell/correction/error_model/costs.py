"""The error model compiled into arrays, after Brill and Moore's substring edits (2000)."""

import math
import mmap
import string
import zlib
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ocrspell.correction.error_model.counts import ConfusionCounts, Rates
from ocrspell.correction.error_model.look_alikes import stroke_confusions
from ocrspell.correction.lexicon import NO_LETTER
from ocrspell.correction.text.letters import BREAK
from ocrspell.storage.modelfile import Arrays

STEPS = 10  # per unit of cost
MAX_RULE = 3
CODE_BITS = 21
SLOT_BITS = 16
# Strings are numbered: 0 is the empty one, 1 to 3 any unlisted one of that length, then the listed.
FIRST_LISTED = MAX_RULE + 1
COMMON_LETTERS = 36
BREAK_AS_SPACE = 0.05  # a hyphen at a line end may join two words, as in "well-known"
MIN_DOUBLED = 5e-4  # a rarer confusion gets no rule for happening twice in a row
LOST_HYPHEN = 0.03  # a word that goes on in the next line with no sound hyphen


class Listed:
    """A hash index from the strings that rules name to their numbers."""

    def __init__(self, keys: np.ndarray) -> None:
        self.keys = keys
        slots = self._slots(keys)
        self._places = np.zeros(1 << SLOT_BITS, np.int32)
        self._places[slots] = np.arange(len(keys))
        self._shared = np.bincount(slots, minlength=1 << SLOT_BITS) > 1

    @staticmethod
    def _slots(keys: np.ndarray) -> np.ndarray:
        return (keys * 0x1E3779B97F4A7C15 >> 64 - SLOT_BITS) & (1 << SLOT_BITS) - 1

    def number(self, character: str) -> int:
        return self.numbers(np.array([[ord(character)]])).item(0)

    def numbers(self, keys: np.ndarray) -> np.ndarray:
        """Number the strings whose keys `substring_keys` gave."""
        slots = self._slots(keys)
        places, shared = self._places.take(slots), self._shared.take(slots)
        places[shared] = np.searchsorted(self.keys, keys[shared])
        unlisted = np.arange(1, FIRST_LISTED).reshape(-1, *[1] * (keys.ndim - 1))
        found = self.keys.take(places, mode="clip") == keys
        return np.where(found, places + FIRST_LISTED, unlisted)


class ErrorModel:
    """The cost of each confusion. Rules are sorted by what was read, then cheapest first."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.read_keys, self.meant_keys = arrays["read_keys"], arrays["meant_keys"]
        self.reads, self.meants = Listed(self.read_keys), Listed(self.meant_keys)
        self.read, self.meant = arrays["read"].astype(np.int64), arrays["meant"]
        self.cost, self.confusion, self.rarity = (
            arrays["cost"],
            arrays["confusion"],
            arrays["rarity"],
        )
        self.width = FIRST_LISTED + len(self.meant_keys)
        self._cells = self.read * self.width + self.meant
        self._by_cell = np.argsort(self._cells)

    @cached_property
    def savings(self) -> np.ndarray:
        """A dense table of how much cheaper each confusion is than an unlisted one.

        The index is `read * width + meant`. Nearly all of it is zero, and the system gives out
        mapped memory only when it is touched. `np.zeros` would ask for huge pages, which is slower.
        """
        size = (FIRST_LISTED + len(self.read_keys)) * self.width
        savings = np.frombuffer(mmap.mmap(-1, size), np.uint8)
        meant, read = _lengths(self.meant_keys)[self.meant], _lengths(self.read_keys)[self.read]
        savings[self._cells] = unlisted_cost(meant, read) - self.cost
        return savings

    @cached_property
    def shapes(self) -> set[tuple[int, int]]:
        """The numbers of characters (meant, read) that its rules have."""
        meant, read = _lengths(self.meant_keys)[self.meant], _lengths(self.read_keys)[self.read]
        present = np.bincount(meant * FIRST_LISTED + read).nonzero()[0]
        return {divmod(shape, FIRST_LISTED) for shape in present.tolist()}

    def rules(self, max_cost: float) -> Iterator[tuple[str, str, float]]:
        """List the rules up to a cost as (meant, read, cost), cheapest first for each reading."""
        for rule in np.flatnonzero(self.cost <= max_cost * STEPS).tolist():
            meant, read = (
                _text(self.meant_keys, self.meant[rule]),
                _text(self.read_keys, self.read[rule]),
            )
            yield meant, read, self.cost.item(rule) / STEPS

    def single(self, meant: str, read: str) -> float:
        """Give the cost of reading one character as another."""
        cell = self.reads.number(read) * self.width + self.meants.number(meant)
        return (unlisted_cost(1, 1) - self.savings.item(cell)) / STEPS

    def rules_at(self, cells: np.ndarray) -> np.ndarray:
        """Find the rule for each cell of `savings`, or -1."""
        places = np.searchsorted(self._cells, cells, sorter=self._by_cell)
        rules = self._by_cell.take(places, mode="clip")
        return np.where(self._cells[rules] == cells, rules, -1)


def unlisted_cost(meant: Any, read: Any) -> Any:
    """Give the high but finite cost of a confusion that no rule lists, by its lengths."""
    return (8 + 2 * meant + 3 * read) * STEPS


def _lengths(keys: np.ndarray) -> np.ndarray:
    listed = 1 + (keys >> CODE_BITS > 0) + (keys >> 2 * CODE_BITS > 0) * 1
    return np.concatenate((np.arange(FIRST_LISTED), listed)).astype(np.int16)


def substring_keys(codes: np.ndarray) -> np.ndarray:
    """Pack substrings into integers: [n - 1, place] has the n characters from there."""
    keys = np.zeros((MAX_RULE, *codes.shape), np.int64)
    keys[0] = codes
    for n in range(1, MAX_RULE):
        keys[n, :-n] = keys[n - 1, :-n] << CODE_BITS | codes[n:]
    return keys


def compile_error_model(counts: ConfusionCounts, alphabet: str) -> ErrorModel:
    rates = Rates(counts)
    costs: dict[tuple[str, str], tuple[float, str]] = {}
    for meant, read, rate, confusion in _rules(rates, alphabet):
        cost = -math.log(max(rate, 1e-12))
        unlisted = unlisted_cost(len(meant), len(read)) / STEPS
        if (
            cost < costs.get((meant, read), (unlisted, ""))[0]
            and max(len(meant), len(read)) <= MAX_RULE
        ):
            costs[meant, read] = cost, confusion
    meants, reads = (sorted({pair[side] for pair in costs} - {""}, key=_key) for side in (0, 1))
    meant_numbers, read_numbers = (
        {"": 0} | {text: i for i, text in enumerate(texts, FIRST_LISTED)}
        for texts in (meants, reads)
    )
    rules = sorted((read_numbers[r], *costs[m, r], meant_numbers[m]) for m, r in costs)
    rule_reads, rule_costs, confusions, rule_meants = zip(*rules, strict=True)
    letters = np.full((MAX_RULE, FIRST_LISTED + len(meants)), NO_LETTER, np.uint8)
    for text, number in meant_numbers.items():
        for i, letter in enumerate(text.lower()[:MAX_RULE]):
            letters[i, number] = alphabet.find(letter) % 256  # 255 where no word has the letter
    rarity = [-math.log(rates.share(confusion.partition(">")[0])) for confusion in confusions]
    return ErrorModel(
        {
            "read_keys": np.array([_key(text) for text in reads], np.int64),
            "meant_keys": np.array([_key(text) for text in meants], np.int64),
            "meant_letters": letters,
            "read": np.array(rule_reads, np.uint16),
            "meant": np.array(rule_meants, np.uint16),
            "cost": np.rint(np.array(rule_costs) * STEPS).clip(min=0).astype(np.uint8),
            "confusion": np.array([_number(confusion) for confusion in confusions], np.uint16),
            "rarity": np.rint(np.array(rarity) * STEPS).astype(np.uint8),
        }
    )


def _key(text: str) -> int:
    return sum(ord(character) << CODE_BITS * i for i, character in enumerate(reversed(text)))


def _text(keys: np.ndarray, number: int) -> str:
    key, shifts = keys.item(number - FIRST_LISTED) if number else 0, reversed(range(MAX_RULE))
    return "".join(chr(key >> CODE_BITS * i & (1 << CODE_BITS) - 1) for i in shifts).lstrip("\0")


def _number(confusion: str) -> int:
    """Hash a confusion's name, so that all rules that make it share a number. None is 0."""
    return zlib.crc32(confusion.encode("utf-8", "replace")) % 65535 + 1 if confusion else 0


def _confusion(meant: str, read: str) -> str:
    """Name a confusion, without the right letters around it."""
    while meant and meant[:1] == read[:1]:
        meant, read = meant[1:], read[1:]
    while meant and meant[-1:] == read[-1:]:
        meant, read = meant[:-1], read[:-1]
    return f"{meant}>{read}"


def _rules(rates: Rates, alphabet: str) -> Iterator[tuple[str, str, float, str]]:
    """List the rules as (meant, read, probability, name of the confusion)."""
    yield "", BREAK, 1, ""
    yield " ", BREAK, BREAK_AS_SPACE, ""
    yield "", "\n", LOST_HYPHEN, "line end"
    yield " ", "\n", 1, ""
    common = alphabet[:COMMON_LETTERS]
    letters = {*alphabet, *(c for letter in alphabet if len(c := letter.upper()) == 1)}
    characters = {*letters, *string.printable[:95], *(r for _, r in rates.pairs if len(r) == 1)}
    for meant in sorted({"", " ", *letters}):
        for read in sorted({"", *characters} - {meant, BREAK, "\n"}):
            rate = rates.single(meant, read)
            if meant.lower() in common + " " or rate > 1e-4:
                yield meant, read, rate, f"{meant}>{read}"
            if read.isalnum() and meant and meant in common and rate > MIN_DOUBLED:
                yield 2 * meant, 2 * read, rates.doubled(meant, read), f"{meant}>{read}"
    for letter in common:
        yield letter, BREAK, rates.single(letter, "-"), f"{letter}>-"
    for meant, read, rate in stroke_confusions():
        if letters.issuperset(meant):
            yield meant, read, rate, f"{meant}>{read}"
    for a in common:
        yield from ((a + b, b + a, rates.swap, "ab>ba") for b in common if a != b)
    for meant, read in rates.pairs:
        if max(len(meant), len(read)) > 1 and read and letters.issuperset(meant):
            rate, confusion = rates.longer(meant, read), _confusion(meant, read)
            yield meant, read, rate, confusion
            if meant.islower() and meant[0] == read[0]:
                yield meant.capitalize(), read[0].upper() + read[1:], rate, confusion
            if meant.islower() and read.islower() and rates.pairs[meant, read] > 8:
                yield meant.upper(), read.upper(), rate / 20, confusion
