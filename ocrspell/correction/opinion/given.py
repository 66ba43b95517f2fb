"""An opinion that the user gives as one text. Each section finds its own part of it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ocrspell.correction.batch import Batch
from ocrspell.correction.normalize.prose import prose_of
from ocrspell.correction.opinion.alignment import Link, align
from ocrspell.correction.text.sections import sections
from ocrspell.correction.text.words import words_of

NGRAM = 3  # words
MAX_OCCURRENCES = 20  # a commoner n-gram does not tell where it is
MARGIN = 10  # words


class GivenOpinion:
    """Parts are found by their words alone, so the opinion needs none of the input's format."""

    def __init__(self, text: str) -> None:
        unfenced = re.sub(r"(?m)^ *```.*", "", text)  # a model may give all its answer as code
        self._words = words_of("".join(prose_of(part).text for part in sections([unfenced])))

    def __call__(self, batch: Batch, _damage: np.ndarray) -> list[list[Link]]:
        return [align(text, self.part_for(text)) for text in batch.texts]

    def part_for(self, section: str) -> str:
        """Find the part of the opinion that shares the most word n-grams with a section."""
        words, keys = self._words, words_of(section).keys
        if len(words.keys) <= 1.5 * len(keys) + 5 * MARGIN:
            return words.text
        matches = [
            (i, j - i)
            for i, ngram in enumerate(_ngrams(keys))
            if len(places := self._places.get(ngram, ())) <= MAX_OCCURRENCES
            for j in places
        ]
        if not matches:
            return ""
        shifts = _densest(np.sort([shift for _, shift in matches]), len(keys) // 4 + MARGIN)
        first = max(int(shifts[0]) - MARGIN, 0)
        last = min(int(shifts[-1]) + len(keys) + MARGIN, len(words.keys) - 1)
        return words.text[words.starts[first] : words.ends[last] + 1]

    @cached_property
    def _places(self) -> dict[tuple[str, ...], list[int]]:
        places = defaultdict(list)
        for place, ngram in enumerate(_ngrams(self._words.keys)):
            places[ngram].append(place)
        return places


def _ngrams(keys: list[str]) -> Iterator[tuple[str, ...]]:
    return zip(*(keys[i:] for i in range(NGRAM)), strict=False)


def _densest(values: np.ndarray, width: int) -> np.ndarray:
    """Give the most sorted values that lie within a width of one another."""
    stops = values.searchsorted(values + width, "right")
    first = (stops - np.arange(len(values))).argmax()
    return values[first : stops[first]]
