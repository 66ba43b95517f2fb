"""Read a corpus into one array of numbered tokens, cut as the corrector cuts its input."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

import numpy as np

from ocrspell.common.arrays import run_starts
from ocrspell.correction.text.letters import ALPHANUMERIC, COMBINING, plain
from ocrspell.correction.text.punctuation import NO_MARK, mark_class
from ocrspell.correction.text.symbols import NUMBER, PAUSE, POSSESSIVE, STOP, UNKNOWN


@dataclass(frozen=True)
class Corpus:
    spellings: list[str]  # each distinct token, in its own case
    classes: np.ndarray  # of each spelling: UNKNOWN for a word, else its language-model class
    tokens: np.ndarray
    documents: np.ndarray  # the document of each token


def count_corpus(documents: Iterable[str], elisions: tuple[str, ...]) -> Corpus:
    leaning = "".join(f"(?i:{re.escape(elision)})|" for elision in elisions)
    word = rf"[\w{COMBINING}]+"
    pattern = re.compile(
        rf"{leaning}\d+(?:[.,:/]\d+)+|{word}(?:'(?![sS]\b){word})*|'[sS]\b|[.!?\n,;:()—–]|--"
    )
    numbers: dict[str, int] = defaultdict(count().__next__)
    tokens, lengths = array("i"), []
    for document in documents:
        found = pattern.findall(plain(document).replace("_", "") + "\n")
        tokens.extend(map(numbers.__getitem__, found))
        lengths.append(len(found))
    classes = np.array([_class_of(spelling) for spelling in numbers], np.int8)
    sequence = np.frombuffer(tokens, np.int32)
    document_of = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    # Of several marks in a row the strongest stands for all.
    kinds = classes[sequence]
    is_mark = kinds >= PAUSE
    starts = np.flatnonzero(run_starts(is_mark) | ~is_mark)
    sequence = sequence[starts]
    if len(starts):
        sequence[np.maximum.reduceat(kinds, starts) == STOP] = numbers["\n"]
    return Corpus(list(numbers), classes, sequence, document_of[starts])


def _class_of(spelling: str) -> int:
    if spelling in ("'s", "'S"):
        return POSSESSIVE
    if spelling[0].isdigit():
        return NUMBER
    if re.match(ALPHANUMERIC, spelling):
        return UNKNOWN
    mark = STOP if spelling == "\n" else mark_class(spelling)
    return UNKNOWN if mark == NO_MARK else mark
