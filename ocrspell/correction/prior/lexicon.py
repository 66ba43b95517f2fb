"""The words of a language in a trie that is walked for many strings at once.

Nodes are numbered breadth first, so a node's children are consecutive and a bit mask of their
letters finds the right one. Few masks are distinct, so each node stores the number of its own.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocrspell.common.arrays import code_points
from ocrspell.correction.text.letters import script_of
from ocrspell.correction.text.symbols import FIRST_WORD, MAX_WORD, UNKNOWN
from ocrspell.storage.modelfile import Arrays, pack_text, unpack_text

MAX_LETTERS = 63  # the last bit of a mask stays free
NO_LETTER = 63
COST_STEPS = 500  # per unit of cost
# How far a word can be trusted to be one.
SEEN, LISTED_RARE, LISTED = 1, 2, 3


@dataclass(frozen=True)
class Entry:
    frequency: float  # its share of running text
    trust: int = LISTED
    capital: float = 0.0  # how often it has a capital inside a sentence
    upper: float = 0.0
    spelling: str = ""  # only for words like McDonald and iPhone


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
        self._letter_of = np.full(max(map(ord, self.alphabet), default=0) + 2, NO_LETTER, np.uint8)
        self._letter_of[[ord(c) for c in self.alphabet]] = np.arange(len(self.alphabet))

    def __len__(self) -> int:
        """One more than the highest word number."""
        return len(self.cost)

    def masks(self, nodes: np.ndarray) -> np.ndarray:
        """A bit for the letter of each child."""
        return self._masks.take(self._mask_of.take(nodes))

    def step(self, nodes: np.ndarray, letters: np.ndarray) -> np.ndarray:
        """The child of each node by its letter, or -1."""
        masks, bits = self.masks(nodes), np.uint64(1) << letters
        return np.where(masks & bits != 0, self._child(nodes, masks, bits), -1)

    def _child(self, nodes: np.ndarray, masks: np.ndarray, bits: np.ndarray) -> np.ndarray:
        return self.first_child.take(nodes) + np.bitwise_count(masks & (bits - np.uint64(1)))

    def word_at(self, nodes: np.ndarray) -> np.ndarray:
        ends = (nodes >= 0) & self.terminal[nodes]
        return np.where(ends, self._word_numbers[nodes] + (FIRST_WORD - 1), UNKNOWN)

    def encode(self, strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The strings' letter numbers end to end, with each string's start and length."""
        codes, starts, lengths = code_points(strings)
        return self._letter_of.take(codes, mode="clip"), starts, lengths

    def walk(
        self, nodes: np.ndarray, letters: np.ndarray, starts: np.ndarray, lengths: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Follow encoded strings from `nodes`: where each ends (or -1), and how far it got."""
        reached, depths = np.where(lengths > 0, -1, nodes), np.zeros(len(nodes), np.int64)
        going = np.flatnonzero((nodes >= 0) & (lengths > 0))
        nodes, depth = nodes.take(going), 0
        while len(going):
            masks, bits = (
                self.masks(nodes),
                np.uint64(1) << letters.take(starts.take(going) + depth),
            )
            on = np.flatnonzero(masks & bits != 0)
            going, depth = going.take(on), depth + 1
            nodes = self._child(nodes.take(on), masks.take(on), bits.take(on))
            depths[going] = depth
            ended = lengths.take(going) == depth
            reached[going[ended]] = nodes[ended]
            going, nodes = going[~ended], nodes[~ended]
        return reached, depths

    def find(self, words: Sequence[str]) -> np.ndarray:
        """The number of each folded word, or UNKNOWN."""
        return self.word_at(self.walk(np.zeros(len(words), np.int64), *self.encode(words))[0])

    def spell(self, numbers: np.ndarray) -> list[str]:
        """The folded word of each number."""
        nodes = self._word_nodes.take(numbers - FIRST_WORD)
        codes = np.array([*map(ord, self.alphabet)], "<u4")
        backwards = np.zeros((len(nodes), MAX_WORD), "<u4")
        rows = np.arange(len(nodes))
        for depth in range(MAX_WORD):
            if not len(rows):
                break
            backwards[rows, depth] = codes[self.letters[nodes]]
            nodes = self._parents.take(nodes - 1)
            rows, nodes = rows[nodes > 0], nodes[nodes > 0]
        return [word[::-1] for word in backwards.view(f"<U{MAX_WORD}").ravel().tolist()]

    @cached_property
    def _word_nodes(self) -> np.ndarray:
        return np.flatnonzero(self.terminal).astype(np.int32)

    @cached_property
    def _parents(self) -> np.ndarray:
        """Of every node but the root."""
        return np.repeat(np.arange(len(self.terminal), dtype=np.int32), np.diff(self.first_child))

    @cached_property
    def spellings(self) -> dict[str, str]:
        return {word.lower(): word for word in unpack_text(self.arrays["spellings"]).split()}

    def entries(self) -> dict[str, Entry]:
        numbers = np.arange(FIRST_WORD, len(self))
        columns = (np.exp(-self.cost), self.trust, self.capital / 255, self.upper / 255)
        rows = zip(self.spell(numbers), *(c[numbers].tolist() for c in columns), strict=True)
        return {w: Entry(f, t, c, u, self.spellings.get(w, "")) for w, f, t, c, u in rows}


def choose_alphabet(entries: Mapping[str, Entry]) -> str:
    """The commonest letters of the words, commonest first."""
    counts = Counter("".join(entries))
    scripts = [script_of(letter) for letter, _ in counts.most_common(1)]
    if len(counts) > MAX_LETTERS:  # words in other scripts would crowd out the rarer accents
        counts = Counter({c: n for c, n in counts.items() if c == "'" or script_of(c) in scripts})
    return "".join(sorted(counts, key=lambda letter: (-counts[letter], letter))[:MAX_LETTERS])


def build_lexicon(words: Mapping[str, Entry], alphabet: str) -> Lexicon:
    """From folded words. Those that are too long or hold other letters are left out."""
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
