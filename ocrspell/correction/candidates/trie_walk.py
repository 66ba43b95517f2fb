"""Walk the trie for the words one slip away from a string, and for the words that it is made of."""

from collections.abc import Sequence

import numpy as np

from ocrspell.common.arrays import code_points, ranges
from ocrspell.correction.channel.costs import (
    FIRST_LISTED,
    MAX_RULE,
    STEPS,
    Channel,
    substring_keys,
)
from ocrspell.correction.prior.lexicon import NO_LETTER, Lexicon
from ocrspell.correction.text.symbols import UNKNOWN

CHUNK = 250  # strings at a time; more would not fit the processor's cache
_FREE_BIT = np.uint64(1 << NO_LETTER)


def _encode(strings: Sequence[str], lexicon: Lexicon) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """With a place for each string's end."""
    return lexicon.encode([f"{s.replace('İ', 'i').lower()}\0" for s in strings])


class Neighbours:
    def __init__(self, lexicon: Lexicon, channel: Channel) -> None:
        self.lexicon, self.channel = lexicon, channel
        letters = channel.arrays["meant_letters"]
        # Case does not matter here, so of the rules that differ in it only the cheapest stays.
        folded = (letters.astype(np.int64) << 8 * np.arange(MAX_RULE)[:, None]).sum(0)
        usable = np.flatnonzero(letters.max(0)[channel.meant] <= NO_LETTER)
        keys = channel.read[usable] << 24 | folded[channel.meant[usable]]
        rules = usable[np.sort(np.unique(keys, return_index=True)[1])]
        self._letters = letters[:, channel.meant[rules]]
        self._bits = np.uint64(1) << self._letters[0]
        self._read, self._cost = channel.read[rules], channel.cost[rules]
        self._first = np.searchsorted(self._read, np.arange(FIRST_LISTED + len(channel.read_keys)))

    def one_slip(
        self, strings: Sequence[str], most: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(string, word, cost) for the words that one slip costing at most `most` turns into it."""
        parts = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for start in range(0, len(strings), CHUNK):
            index, words, costs = self._one_slip(strings[start : start + CHUNK], most)
            parts.append((index + start, words, costs))
        index, words, costs = (np.concatenate(column) for column in zip(*parts, strict=True))
        return index, words, costs

    def _one_slip(
        self, strings: Sequence[str], most: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        lexicon = self.lexicon
        letters, starts, lengths = _encode(strings, lexicon)
        owners = np.repeat(np.arange(len(strings)), lengths)
        prefixes = np.full(len(letters) + 1, -1)
        prefixes[starts] = 0
        places = starts
        while len(places):
            nodes = lexicon.step(prefixes[places], letters[places])
            places = places[nodes >= 0] + 1
            prefixes[places] = nodes[nodes >= 0]
        places = np.flatnonzero(prefixes >= 0)
        keys = substring_keys(code_points([f"{s}\0" for s in strings])[0])[:, places]
        reads = np.zeros((len(places), MAX_RULE + 1), np.int64)  # by how many characters they read
        reads[:, 1:] = np.where(keys[0], self.channel.reads.numbers(keys), 1).T
        affordable = np.bincount(self._read[self._cost <= most * STEPS], minlength=len(self._first))
        sources, rules = ranges(self._first.take(reads.ravel()), affordable.take(reads.ravel()))
        masks = np.repeat(lexicon.masks(prefixes[places]) | _FREE_BIT, MAX_RULE + 1)
        fits = np.flatnonzero(masks.take(sources) & self._bits.take(rules) != 0)
        rules, (sources, advance) = rules.take(fits), np.divmod(sources.take(fits), MAX_RULE + 1)
        places = places.take(sources)
        nodes, going = prefixes.take(places), np.arange(len(rules))
        for column in self._letters:
            going = going[column.take(rules.take(going)) != NO_LETTER]
            nodes[going] = reached = lexicon.step(nodes.take(going), column.take(rules.take(going)))
            going = going[reached >= 0]
        owners, places = owners.take(places), places + advance
        nodes, _ = lexicon.walk(
            nodes, letters, places, (starts + lengths - 1).take(owners) - places
        )
        found = np.flatnonzero((nodes >= 0) & lexicon.terminal.take(nodes))
        return owners[found], lexicon.word_at(nodes[found]), self._cost[rules[found]] / STEPS

    def doublings(self, strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """(string, word) for the words that differ from it only in which letters are doubled."""
        letters, places, lengths = _encode(strings, self.lexicon)
        ends, owners = places + lengths - 1, np.arange(len(strings))
        nodes, found = np.zeros(len(strings), np.int64), [np.zeros((2, 0), np.int64)]
        while len(owners):
            letter = letters[places]
            places = places + 1 + ((letters[places + 1] == letter) & (places + 1 < ends[owners]))
            once = self.lexicon.step(nodes, letter)
            on = np.flatnonzero(once >= 0)
            twice = self.lexicon.step(once[on], letter[on])
            nodes = np.concatenate((once[on], twice[twice >= 0]))
            on = np.concatenate((on, on[twice >= 0]))
            owners, places = owners[on], places[on]
            done = places == ends[owners]
            found.append(np.stack((owners[done], self.lexicon.word_at(nodes[done]))))
            owners, places, nodes = owners[~done], places[~done], nodes[~done]
        owners, words = np.concatenate(found, axis=1)
        return owners[words != UNKNOWN], words[words != UNKNOWN]

    def inner_words(self, strings: Sequence[str]) -> np.ndarray:
        """Rows of (string, start, end, word) for every word inside a string."""
        letters, starts, lengths = _encode(strings, self.lexicon)
        owners, begins = ranges(starts, lengths)
        places, nodes, found = begins, np.zeros(len(begins), np.int64), [np.zeros((4, 0), np.int64)]
        while len(places):
            nodes = self.lexicon.step(nodes, letters[places])
            on = np.flatnonzero(nodes >= 0)
            owners, begins, places, nodes = owners[on], begins[on], places[on] + 1, nodes[on]
            words = self.lexicon.word_at(nodes)
            rows = np.stack((owners, begins - starts[owners], places - starts[owners], words))
            found.append(rows[:, words != UNKNOWN])
        return np.concatenate(found, axis=1).T
