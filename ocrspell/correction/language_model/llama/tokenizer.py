"""Text into a model's tokens, by byte-pair merges: GPT-2's over bytes, or SentencePiece's."""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

import regex

_CONTRACTIONS = r"'(?:s|t|re|ve|m|ll|d)"
# How text is cut before merging. No token crosses a cut.
CUTS = {
    "gpt2": rf"{_CONTRACTIONS}| ?\p{{L}}+| ?\p{{N}}+| ?[^\s\p{{L}}\p{{N}}]+|\s+(?!\S)|\s+",
    "smollm": rf"{_CONTRACTIONS}| ?\p{{L}}+|\p{{N}}| ?[^\s\p{{L}}\p{{N}}]+|\s+(?![^\s\p{{N}}])|\s+",
    "llama3": rf"(?i:{_CONTRACTIONS})|[^\r\n\p{{L}}\p{{N}}]?\p{{L}}+|\p{{N}}{{1,3}}"
    r"| ?[^\s\p{L}\p{N}]+[\r\n]*|\s*[\r\n]+|\s+(?!\S)|\s+",
    "sentencepiece": r" ?\S+|\s",
}


class Vocabulary(NamedTuple):
    cuts: str  # a key of CUTS
    pieces: Sequence[bytes]  # of each token; empty for one that stands for no text
    # Best first. A merge names its two tokens, or with SentencePiece only the token that it makes.
    merges: Sequence[Sequence[int]]
    start: int  # the token that opens a text


class Tokenizer:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.pieces, self.start = vocabulary.pieces, vocabulary.start
        self._cut = regex.compile(CUTS[vocabulary.cuts]).findall
        self._by_character = vocabulary.cuts == "sentencepiece"
        self._whole_words = vocabulary.cuts == "llama3"
        self._numbers = {piece: token for token, piece in enumerate(self.pieces) if piece}
        self._ranks = {
            tuple(self.pieces[token] for token in merge): rank
            for rank, merge in enumerate(vocabulary.merges)
        }
        self._merged = lru_cache(maxsize=50_000)(self._merge)

    def encode(self, text: str) -> list[int]:
        return [token for word in self._cut(text) for token in self._merged(word)]

    def _merge(self, word: str) -> tuple[int, ...]:
        data = word.encode()
        if self._whole_words and data in self._numbers:
            return (self._numbers[data],)
        parts = [c.encode() for c in word] if self._by_character else _bytes_of(data)
        while len(parts) > 1:
            ranks = list(map(self._rank, parts, parts[1:]))
            if (best := min(ranks)) == inf:
                break
            at = ranks.index(best)
            parts[at : at + 2] = [parts[at] + parts[at + 1]]
        known = (
            p for part in parts for p in ([part] if part in self._numbers else _bytes_of(part))
        )
        # Some vocabularies lack the bytes of control characters.
        return tuple(self._numbers.get(part, self._numbers[b"?"]) for part in known)

    def _rank(self, left: bytes, right: bytes) -> float:
        return self._ranks.get((left + right,) if self._by_character else (left, right), inf)


def _bytes_of(data: bytes) -> list[bytes]:
    return [data[i : i + 1] for i in range(len(data))]
