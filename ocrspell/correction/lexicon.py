"""The words of a language in a trie that is walked for many strings at once.

Nodes are numbered breadth first, so a node's children are consecutive and a bit mask of their
letters finds the right one. Few masks are distinct, so each node stores the number of its own.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import code_points
from ocrspell.correction.text.letters import script_of
from ocrspell.correction.text.symbols import FIRST_WORD, MAX_WORD, UNKNOWN
from ocrspell.storage.modelfile import Arrays, pack_text, unpack_text

MAX_LETTERS = 63  # the last bit of a mask stays free
NO_LETTER = 63
FEW = 32  # so few strings are walked faster one by one than as arrays
MAX_SPELLED = 100_000  # words that are kept as strings once they are spelled
COST_STEPS = 500  # per unit of cost
FUNCTION_WORD = 6.5  # the highest cost of one
# How far a word can be trusted to be one.
SEEN, LISTED_RARE, LISTED = 1, 2, 3


@dataclass(frozen=True)
class Entry:
    frequency: float  # its share of running text
    trust: int = LISTED
    capital: float = 0.0  # how often it has a capital inside a sentence
    upper: float = 0.0
    spelling: str = ""  # only for words like McDonald and iPhone


class Columns(NamedTuple):
    cost: np.ndarray
    trust: np.ndarray
    capital: np.ndarray
    upper: np.ndarray


class Lexicon:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.alphabet = unpack_text(arrays["alphabet"])
        self.letters = arrays["letters"]
        self.trust, self.capital, self.upper = arrays["trust"], arrays["capital"], arrays["upper"]
        self.cost = arrays["cost"] * np.float32(1 / COST_STEPS)
        self.terminal, self._masks, self._mask_of = (
            arrays["terminal"],
            arrays["masks"],
            arrays["mask_of"],
        )
        # The children of node n are the nodes from first_child[n] up to first_child[n + 1].
        self.first_child = np.ones(len(self.terminal) + 1, np.int32)
        self.first_child[1:] = np.bitwise_count(self._masks)[self._mask_of]
        self.first_child.cumsum(out=self.first_child)
        self._word_numbers = self.terminal.astype(np.int32)
        self._word_numbers.cumsum(out=self._word_numbers)
        self._spelled: dict[int, str] = {}
        self._codes = code_points([self.alphabet])[0]
        self._letter_of = np.full(max(map(ord, self.alphabet), default=0) + 2, NO_LETTER, np.uint8)
        self._letter_of[[ord(c) for c in self.alphabet]] = np.arange(len(self.alphabet))

    def __len__(self) -> int:
        """Count the word numbers, those of the language model's classes included."""
        return len(self.cost)

    def masks(self, nodes: np.ndarray) -> np.ndarray:
        """Give each node's bit mask, which has a bit for the letter of each child."""
        return self._masks.take(self._mask_of.take(nodes))

    def step(self, nodes: np.ndarray, letters: np.ndarray) -> np.ndarray:
        """Give the child of each node by its letter, or -1."""
        reached = np.full(len(nodes), -1)
        on, children = self.advance(nodes, letters)
        reached[on] = children
        return reached

    def advance(self, nodes: np.ndarray, letters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find the nodes that have a child by their letter, and those children."""
        # The letter's bit goes to the top, and those of the later letters fall off.
        upto = self.masks(nodes)
        upto <<= NO_LETTER - letters
        upto = upto.view(np.int64)
        on = (upto < 0).nonzero()[0]
        earlier = np.bitwise_count(upto.take(on).view(np.uint64)) - 1
        return on, self.first_child.take(nodes.take(on)) + earlier

    def word_at(self, nodes: np.ndarray) -> np.ndarray:
        ends = (nodes >= 0) & self.terminal[nodes]
        return np.where(ends, self._word_numbers[nodes] + (FIRST_WORD - 1), UNKNOWN)

    def encode(self, strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Number the strings' letters end to end, with each string's start and length."""
        codes, starts, lengths = code_points(strings)
        return self._letter_of.take(codes, mode="clip"), starts, lengths

    def walk(
        self, nodes: np.ndarray, letters: np.ndarray, starts: np.ndarray, lengths: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Follow encoded strings from `nodes`: where each ends (or -1), and how far it got."""
        if 0 < len(nodes) <= FEW:
            rows, spelled = [], letters.data
            for node, start, size in zip(
                *(c.tolist() for c in (nodes, starts, lengths)), strict=True
            ):
                path = [node, *self._path(node, spelled[start : start + size])]
                rows.append((path[-1] if len(path) > size else -1, len(path) - 1))
            last, depths = np.array(rows).T
            return last, depths
        last, depths = nodes.astype(np.int64), np.zeros(len(nodes), np.int64)
        for going, depth, reached in self.steps(nodes, letters, starts, lengths):
            last[going], depths[going] = reached, depth
        last[depths < lengths] = -1
        return last, depths

    def steps(
        self, nodes: np.ndarray, letters: np.ndarray, starts: np.ndarray, lengths: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Walk encoded strings, giving (string, depth, node) for every node on the way."""
        going = ((nodes >= 0) & (lengths > 0)).nonzero()[0]
        nodes, depth = nodes.take(going), 0
        while len(going) > FEW:
            on, nodes = self.advance(nodes, letters.take(starts.take(going) + depth))
            going, depth = going.take(on), depth + 1
            yield going, np.full(len(going), depth), nodes
            on = (lengths.take(going) > depth).nonzero()[0]
            going, nodes = going.take(on), nodes.take(on)
        columns = (going, nodes, starts.take(going), lengths.take(going))
        rows = [
            (string, place, reached)
            for string, node, start, length in zip(*(c.tolist() for c in columns), strict=True)
            for place, reached in enumerate(
                self._path(node, letters.data[start + depth : start + length]), depth + 1
            )
        ]
        if rows:
            going, depths, nodes = np.array(rows).T
            yield going, depths, nodes

    def _path(self, node: int, letters: Iterable[int]) -> list[int]:
        """List the nodes on one string's way down from a node, as far as the trie has them."""
        (masks, mask_of, first_child), path = self._as_sequences, []
        for letter in letters if node >= 0 else ():
            mask, bit = masks[mask_of[node]], 1 << letter
            if not mask & bit:
                break
            path.append(node := first_child[node] + (mask & bit - 1).bit_count())
        return path

    @cached_property
    def _as_sequences(self) -> tuple[Sequence[int], ...]:
        """The trie as memory views, which index single elements much faster than arrays."""
        arrays = (self._masks, self._mask_of, self.first_child)
        return tuple(
            array.astype(array.dtype.char, copy=False).view(array.dtype.char).data
            for array in arrays
        )

    def find(self, words: Sequence[str]) -> np.ndarray:
        """Give the number of each folded word, or UNKNOWN."""
        return self.word_at(self.walk(np.zeros(len(words), np.int64), *self.encode(words))[0])

    def spell(self, numbers: np.ndarray) -> list[str]:
        """Give the folded word of each number."""
        known, wanted = self._spelled, numbers.tolist()
        if len(known) > MAX_SPELLED:
            known = self._spelled = {}  # a new one, since another thread may be reading the old
        if new := [number for number in wanted if number not in known]:
            known.update(zip(new, self._spell(np.array(new)), strict=True))
        return [known[number] for number in wanted]

    def _spell(self, numbers: np.ndarray) -> list[str]:
        # Binary searches, since a table of every node's parent would slow each start.
        ranks = (numbers - FIRST_WORD + 1).astype(np.int32)
        nodes, backwards = self._word_numbers.searchsorted(ranks), []
        while np.count_nonzero(nodes):
            backwards.append(nodes)
            nodes = self.first_child[1:].searchsorted(nodes.astype(np.int32), "right")
        path = np.array(backwards).T
        codes = self._codes.take(self.letters.take(path)) * (path > 0)
        return [word[::-1] for word in codes.view(f"<U{len(backwards)}").ravel().tolist()]

    @cached_property
    def padded_columns(self) -> Columns:
        """The columns with a final zero, to which numbers beyond the lexicon are clipped."""
        columns = (self.cost, self.trust, self.capital, self.upper)
        return Columns(*(np.concatenate((c, np.zeros(1, c.dtype))) for c in columns))

    @cached_property
    def spellings(self) -> dict[str, str]:
        return {word.lower(): word for word in unpack_text(self.arrays["spellings"]).split()}

    def entries(self) -> dict[str, Entry]:
        numbers = np.arange(FIRST_WORD, len(self))
        columns = (np.exp(-self.cost), self.trust, self.capital / 255, self.upper / 255)
        rows = zip(self.spell(numbers), *(c[numbers].tolist() for c in columns), strict=True)
        return {w: Entry(f, t, c, u, self.spellings.get(w, "")) for w, f, t, c, u in rows}


def choose_alphabet(entries: Mapping[str, Entry]) -> str:
    """List the commonest letters of the words, commonest first."""
    counts = Counter("".join(entries))
    scripts = [script_of(letter) for letter, _ in counts.most_common(1)]
    if len(counts) > MAX_LETTERS:  # words in other scripts would crowd out the rarer accents
        counts = Counter({c: n for c, n in counts.items() if c == "'" or script_of(c) in scripts})
    return "".join(sorted(counts, key=lambda letter: (-counts[letter], letter))[:MAX_LETTERS])


def build_lexicon(words: Mapping[str, Entry], alphabet: str) -> Lexicon:
    """Build the trie of folded words, without those that are too long or hold other letters."""
    usable = set(alphabet).issuperset
    items = [(w, entry) for w, entry in words.items() if 0 < len(w) <= MAX_WORD and usable(w)]
    numbered = str.maketrans({letter: i for i, letter in enumerate(alphabet)})
    codes, starts, lengths = code_points([word.translate(numbered) for word, _ in items])
    frequency = np.array([entry.frequency for _, entry in items], float)
    nodes, keys, count = np.zeros(len(items), np.int64), [np.zeros(0, np.int64)], 1
    for depth in range(lengths.max(initial=0)):
        going = lengths > depth
        level, inverse = np.unique(
            nodes[going] * 64 + codes[starts[going] + depth], return_inverse=True
        )
        nodes[going] = count + inverse
        keys.append(level)
        count += len(level)
    parents, letters = np.divmod(np.concatenate(keys), 64)
    masks = np.zeros(count, np.uint64)
    np.bitwise_or.at(masks, parents, np.uint64(1) << letters.astype(np.uint64))
    masks, mask_of = np.unique(masks, return_inverse=True)
    order = np.argsort(nodes)
    entries = [items[i][1] for i in order]

    def column(values: Sequence[float] | np.ndarray, dtype: type) -> np.ndarray:
        return np.concatenate((np.zeros(FIRST_WORD), np.rint(values))).astype(dtype)

    return Lexicon(
        {
            "alphabet": pack_text(alphabet),
            "letters": np.append(0, letters).astype(np.uint8),
            "masks": masks,
            "mask_of": mask_of.astype(np.min_scalar_type(len(masks))),
            "terminal": np.bincount(nodes, minlength=count) > 0,
            "cost": column((-np.log(frequency[order]) * COST_STEPS).clip(0, 65535), np.uint16),
            "trust": column([entry.trust for entry in entries], np.uint8),
            "capital": column([255 * entry.capital for entry in entries], np.uint8),
            "upper": column([255 * entry.upper for entry in entries], np.uint8),
            "spellings": pack_text(" ".join(e.spelling for e in entries if e.spelling)),
        }
    )
