"""Compare a text with its truth: error rates, words fixed and broken, and confusions."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rapidfuzz.distance import LCSseq, Levenshtein

_TYPOGRAPHY = {"'": "‘’‚`", '"': "“”„", "-": "‐‑¬⸗\u00ad", "—": "–―"}
_PLAINER = {ord(mark): plain for plain, marks in _TYPOGRAPHY.items() for mark in marks}
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("''", '"'),
        ("--", "—"),
        (r"(?<=[^\W\d_])-\s*(?=[^\W\d_])", ""),
        (r"\s+", " "),
        (r" (?=[,.;:!?)—])|(?<=—) ", ""),
    )
]
LONGEST_CONFUSION = 4
MOST_PAIRS = 10**9


def comparable(text: str) -> str:
    """Without the differences that are typography, not reading: quotes, hyphens and spacing."""
    text = unicodedata.normalize("NFKC", text).translate(_PLAINER)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text.strip()


def differences(a: Sequence[str], b: Sequence[str]) -> Iterator[tuple[int, int, int, int]]:
    """(i, j, k, m) for each stretch where `a[i:j]` became `b[k:m]`."""
    i = k = 0
    for block in Levenshtein.editops(a, b, score_hint=64).as_matching_blocks():
        if (block.a, block.b) != (i, k):
            yield i, block.a, k, block.b
        i, k = block.a + block.size, block.b + block.size


@dataclass
class Tally:
    """Counts pooled over any number of texts."""

    characters: int = 0
    words: int = 0
    character_errors: int = 0
    word_errors: int = 0
    character_errors_before: int = 0
    word_errors_before: int = 0
    right_before: int = 0
    fixed: int = 0
    broken: int = 0
    confusions: Counter[tuple[str, str]] = field(default_factory=Counter)  # (truth, guess)

    def add(self, guess: str, truth: str, before: str | None = None) -> None:
        guess, truth = comparable(guess), comparable(truth)
        guess_words, truth_words = _words(guess), _words(truth)
        self.characters += len(truth)
        self.words += len(truth_words)
        self.character_errors += Levenshtein.distance(guess, truth, score_hint=64)
        self.word_errors += Levenshtein.distance(guess_words, truth_words, score_hint=64)
        for i, j, k, m in differences(truth, guess):
            if max(j - i, m - k) <= LONGEST_CONFUSION:
                self.confusions[truth[i:j], guess[k:m]] += 1
        if before is not None:
            before = comparable(before)
            self.character_errors_before += Levenshtein.distance(before, truth, score_hint=64)
            self.word_errors_before += Levenshtein.distance(
                _words(before), truth_words, score_hint=64
            )
            was, now = _right(_words(before), truth_words), _right(guess_words, truth_words)
            self.right_before += len(was)
            self.fixed += len(now - was)
            self.broken += len(was - now)

    def figures(self, with_before: bool = False) -> dict[str, float]:
        """Rates are percentages."""
        figures = {
            "characters": self.characters,
            "words": self.words,
            "cer": _percent(self.character_errors, self.characters),
            "wer": _percent(self.word_errors, self.words),
        }
        if with_before:
            removed = self.word_errors_before - self.word_errors
            figures |= {
                "cer_before": _percent(self.character_errors_before, self.characters),
                "wer_before": _percent(self.word_errors_before, self.words),
                "word_errors_removed": _percent(removed, self.word_errors_before),
                "fixed": self.fixed,
                "broken": self.broken,
                "broken_percent": _percent(self.broken, self.right_before, 3),
            }
        return figures


def _percent(part: int, whole: int, digits: int = 2) -> float:
    return round(100 * part / max(whole, 1), digits)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def _right(guess: list[str], truth: list[str]) -> set[int]:
    """The places of the truth's words that the guess has too."""
    # The longest common subsequence takes a bit of memory for each pair of words.
    if len(guess) * len(truth) <= MOST_PAIRS:
        blocks = LCSseq.editops(guess, truth).as_matching_blocks()
    else:
        blocks = Levenshtein.editops(guess, truth, score_hint=64).as_matching_blocks()
    return {place for block in blocks for place in range(block.b, block.b + block.size)}
