"""Say what each proposed change would do to a text whose truth is known."""

import re
from bisect import bisect_left, bisect_right

from rapidfuzz.distance import LCSseq, Levenshtein

from ocrspell.correction.classifier.detector import RIGHT, SEVERAL, WRONG
from ocrspell.correction.classifier.network import BREAKS, FIXES, NO_EFFECT
from ocrspell.correction.text.letters import ALPHANUMERIC, BREAK, LETTER, plain
from ocrspell.training.corrector.pairs import Pair

# Transcribers keep, drop and add hyphens freely, so a hyphen between letters counts for nothing.
_HYPHEN = re.compile(rf"[-‐¬⸗{BREAK}](?<={LETTER}.)\s*(?={LETTER})")
_WORD = re.compile(rf"{ALPHANUMERIC}+(?:(?:{_HYPHEN.pattern}){ALPHANUMERIC}+)*")


def _words(text: str) -> list[str]:
    return _WORD.findall(_HYPHEN.sub("", plain(text)))


class Labeller:
    def __init__(self, pair: Pair) -> None:
        self.text, self.true_text = pair
        matches = list(_WORD.finditer(pair.read))
        self.starts, self.ends = [m.start() for m in matches], [m.end() for m in matches]
        self.read = [
            m[0] if m[0].isascii() and m[0].isalnum() else "".join(_words(m[0])) for m in matches
        ]
        self.truth = _words(pair.truth)
        equal = (b for b in LCSseq.opcodes(self.read, self.truth) if b.tag == "equal")
        anchors = [
            (i, i + b.dest_start - b.src_start)
            for b in equal
            for i in range(b.src_start, b.src_end)
        ]
        self.anchors = [(-1, -1), *anchors, (len(self.read), len(self.truth))]

    def label(self, start: int, end: int, replacement: str) -> int:
        return self.outcome(start, end, replacement) if replacement else self._removal(start, end)

    def errors_at(self, place: int) -> int:
        """Count the word errors of the word that starts here, as the detector's outcome."""
        word = bisect_left(self.starts, place - 1)
        if word == len(self.starts) or self.starts[word] > place + 1:
            return RIGHT  # a mark, or the second half of a word
        after = bisect_left(self.anchors, (word, -1))
        (read, true), (next_read, next_true) = self.anchors[after - 1 : after + 1]
        if next_read == word:
            return RIGHT
        missing = next_true - true > next_read - read and word == read + 1
        return SEVERAL if missing else WRONG

    def outcome(self, start: int, end: int, replacement: str) -> int:
        """Compare the words between the nearest right words with its truth, before and after."""
        first, stop, head, tail, truth = self._between_anchors(start, end)
        if first < stop:
            replacement = (
                self.text[self.starts[first] : start]
                + replacement
                + self.text[end : self.ends[stop - 1]]
            )
        new = _words(replacement)
        before, after = head + self.read[first:stop] + tail, head + new + tail
        saved = Levenshtein.distance(before, truth) - Levenshtein.distance(after, truth)
        matched = LCSseq.similarity(after, truth)
        if saved > 0 and matched == LCSseq.similarity(head + tail, truth) + len(new):
            return FIXES
        return BREAKS if saved < 0 or matched < LCSseq.similarity(before, truth) else NO_EFFECT

    def _removal(self, start: int, end: int) -> int:
        """Label a speck's removal. If it is all that is left of a word, that fixes nothing."""
        if not (character := self.text[start:end].strip()).isalnum():
            if character in self.true_text.split():
                return BREAKS
            _, _, head, tail, truth = self._between_anchors(start, end)
            return FIXES if len(truth) <= len(head + tail) else NO_EFFECT
        first, stop, head, tail, truth = self._between_anchors(start, end)
        before, after = (
            Levenshtein.distance("".join(words), "".join(truth))
            for words in (head + self.read[first:stop] + tail, head + tail)
        )
        outcome = self.outcome(start, end, " ")
        return NO_EFFECT if outcome == FIXES and after >= before else outcome

    def _between_anchors(
        self, start: int, end: int
    ) -> tuple[int, int, list[str], list[str], list[str]]:
        """Find the words under a span, those beside it up to right ones, and the truth."""
        first, stop = bisect_right(self.ends, start), bisect_left(self.starts, end)
        left = self.anchors[max(bisect_left(self.anchors, (first, -1)) - 2, 0)]
        right = self.anchors[min(bisect_left(self.anchors, (stop, -1)) + 1, len(self.anchors) - 1)]
        truth = self.truth[left[1] + 1 : right[1]]
        head, tail = self.read[left[0] + 1 : first], self.read[stop : right[0]]
        return first, stop, head, tail, truth
