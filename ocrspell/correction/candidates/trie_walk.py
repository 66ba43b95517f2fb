"""Search the lexicon's trie: for words one confusion from a string, and for words inside it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ocrspell.common.arrays import code_points, places, ranges
from ocrspell.correction.error_model.costs import (
    FIRST_LISTED,
    MAX_RULE,
    STEPS,
    ErrorModel,
    substring_keys,
)
from ocrspell.correction.lexicon import NO_LETTER, Lexicon
from ocrspell.correction.text.symbols import UNKNOWN

COST_LEVELS = 13 * STEPS  # no search tries a costlier confusion
CHUNK = 800  # strings at a time; more would not fit the processor's cache
_FREE_BIT = np.uint64(1 << NO_LETTER)


def _encode(strings: Sequence[str], lexicon: Lexicon) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Encode the strings for the trie, each with a place for its end."""
    return lexicon.encode([f"{s.replace('İ', 'i').lower()}\0" for s in strings])


class TrieSearch:
    def __init__(self, lexicon: Lexicon, error_model: ErrorModel) -> None:
        self.lexicon, self.error_model = lexicon, error_model
        letters = error_model.arrays["meant_letters"]
        # Case does not matter here, so of the rules that differ in it only the cheapest stays.
        folded = (letters.astype(np.int64) << 8 * np.arange(MAX_RULE)[:, None]).sum(0)
        usable = places(letters.max(0)[error_model.meant] <= NO_LETTER)
        keys = error_model.read[usable] << 24 | folded[error_model.meant[usable]]
        rules = usable[np.sort(np.unique(keys, return_index=True)[1])]
        meant = letters[:, error_model.meant[rules]]
        self._letters, self._lengths = meant.T.ravel(), (meant != NO_LETTER).sum(0)
        self._bits = np.uint64(1) << meant[0]
        self._read, self._cost = error_model.read[rules], error_model.cost[rules]
        self._first = np.searchsorted(
            self._read, np.arange(FIRST_LISTED + len(error_model.read_keys))
        )

    @cached_property
    def _affordable(self) -> np.ndarray:
        """[string read, cost in steps]: how many of its rules cost no more."""
        cells = self._read * COST_LEVELS + np.minimum(self._cost, COST_LEVELS - 1)
        counts = np.bincount(cells, minlength=len(self._first) * COST_LEVELS)
        return counts.reshape(-1, COST_LEVELS).cumsum(1, dtype=np.int32)

    def one_confusion(
        self, strings: Sequence[str], most: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Find the words one confusion from each string, as (string, word, cost).

        `most` is the highest cost that each string's confusion may have.
        """
        steps, parts = np.rint(most * STEPS).astype(np.int64), []
        for start in range(0, len(strings), CHUNK):
            chunk = slice(start, start + CHUNK)
            index, words, costs = self._one_confusion(strings[chunk], steps[chunk])
            parts.append((index + start, words, costs))
        index, words, costs = (np.concatenate(column) for column in zip(*parts, strict=True))
        return index, words, costs

    def _one_confusion(
        self, strings: Sequence[str], most: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Walk to each place, take each confusion that could have been made there, and walk on."""
        lexicon = self.lexicon
        letters, starts, lengths = _encode(strings, lexicon)
        prefixes = np.full(len(letters), -1)
        prefixes[starts] = 0
        for going, depth, nodes in lexicon.steps(prefixes[starts], letters, starts, lengths):
            prefixes[starts.take(going) + depth] = nodes
        at = places(prefixes >= 0)
        owners, prefixes = np.arange(len(strings)).repeat(lengths).take(at), prefixes.take(at)
        keys = substring_keys(code_points([f"{s}\0" for s in strings])[0]).take(at, 1)
        reads = np.zeros((len(at), MAX_RULE + 1), np.int64)  # by how many characters they read
        reads[:, 1:] = np.where(keys[0], self.error_model.reads.numbers(keys), 1).T
        counts = self._affordable.take(reads * COST_LEVELS + most.take(owners)[:, None]).ravel()
        sources, rules = ranges(self._first.take(reads.ravel()), counts)
        masks = (lexicon.masks(prefixes) | _FREE_BIT).repeat(MAX_RULE + 1).repeat(counts)
        fits = places(masks & self._bits.take(rules) != 0)
        rules, sources = rules.take(fits), sources.take(fits)
        source = sources // (MAX_RULE + 1)
        nodes, _ = lexicon.walk(
            prefixes.take(source), self._letters, rules * MAX_RULE, self._lengths.take(rules)
        )
        on = places(nodes >= 0)
        nodes, rules, sources, source = (c.take(on) for c in (nodes, rules, sources, source))
        owners, at = owners.take(source), at.take(source) + sources - source * (MAX_RULE + 1)
        nodes, _ = lexicon.walk(nodes, letters, at, (starts + lengths - 1).take(owners) - at)
        found = places((nodes >= 0) & lexicon.terminal.take(nodes))
        return owners[found], lexicon.word_at(nodes[found]), self._cost[rules[found]] / STEPS

    def doublings(self, strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """Find the words that differ from each string only in their doubled letters."""
        letters, at, lengths = _encode(strings, self.lexicon)
        ends, owners = at + lengths - 1, np.arange(len(strings))
        nodes, found = np.zeros(len(strings), np.int64), [np.zeros((2, 0), np.int64)]
        while len(owners):
            letter = letters[at]
            at = at + 1 + ((letters[at + 1] == letter) & (at + 1 < ends[owners]))
            once = self.lexicon.step(nodes, letter)
            on = places(once >= 0)
            twice = self.lexicon.step(once[on], letter[on])
            nodes = np.concatenate((once[on], twice[twice >= 0]))
            on = np.concatenate((on, on[twice >= 0]))
            owners, at = owners[on], at[on]
            done = at == ends[owners]
            found.append(np.stack((owners[done], self.lexicon.word_at(nodes[done]))))
            owners, at, nodes = owners[~done], at[~done], nodes[~done]
        owners, words = np.concatenate(found, axis=1)
        return owners[words != UNKNOWN], words[words != UNKNOWN]

    def inner_words(self, strings: Sequence[str]) -> np.ndarray:
        """Find every word inside each string, as rows of (string, start, end, word)."""
        letters, starts, lengths = _encode(strings, self.lexicon)
        owners, begins = ranges(starts, lengths)
        roots, left = np.zeros(len(begins), np.int64), (starts + lengths).take(owners) - begins
        steps = list(self.lexicon.steps(roots, letters, begins, left))
        if not steps:
            return np.zeros((0, 4), np.int64)
        walker, depth, nodes = (np.concatenate(column) for column in zip(*steps, strict=True))
        on = places(self.lexicon.terminal.take(nodes))
        walker, words = walker.take(on), self.lexicon.word_at(nodes.take(on))
        start = (begins - starts.take(owners)).take(walker)
        return np.array((owners.take(walker), start, start + depth.take(on), words)).T
