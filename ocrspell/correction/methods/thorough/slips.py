"""The channel: what it costs to read a string as another, spaces and marks included."""

import copy
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.common.arrays import code_points
from ocrspell.correction.channel.confusions import Confusions, Rates
from ocrspell.correction.channel.known_slips import misread_strokes
from ocrspell.correction.methods.thorough.plain import LINE
from ocrspell.correction.text.letters import unaccented

STEPS = 10  # to a nat
NEVER = 5000
BURST = 1.2  # taken off every slip: where there is one, the print was bad, and more are likely
CHEAPEST, DEAREST = 1.0, 10.5
LOST_HYPHEN = 2.5  # a word goes on in the next line
ACCENT = 5.0  # between two characters that share a code
AHEAD, BEHIND = 5, 3  # by how many characters what was read may outrun or trail what was meant
SECTION_PRIOR = 150  # sightings of a letter without a slip, before the section's own are counted

# Code 0 is no character. Those that are not listed share the code of their bare letter, or OTHER.
_CHARACTERS = ["", *map(chr, range(32, 127)), LINE, *"—£«»•■°é", "\ufffd"]
_SIZE, _OTHER = len(_CHARACTERS), len(_CHARACTERS) - 1
_LISTED = {character: code for code, character in enumerate(_CHARACTERS) if character}
_CODES = np.array(
    [_LISTED.get(c, _LISTED.get(unaccented(c), _OTHER)) for c in map(chr, range(0x2600))]
)


class Slips:
    """Tables for one character or none read as another, one read as two, and two read as one."""

    def __init__(self, confusions: Confusions) -> None:
        rates = Rates(confusions)
        self._single = np.array(
            [[_cost(rates.single(meant, read)) for read in _CHARACTERS] for meant in _CHARACTERS],
            np.int16,
        )
        space, line = _LISTED[" "], _LISTED[LINE]
        np.fill_diagonal(self._single, ACCENT * STEPS)
        self._single[:, line] = self._single[:, space]
        self._single[space, line], self._single[0, line] = 0, LOST_HYPHEN * STEPS
        self._split, self._merge = np.full((2, _SIZE, _SIZE, _SIZE), 255, np.uint8)
        self._allow((meant, read, rates.longer(meant, read)) for meant, read in rates.pairs)
        self._allow(misread_strokes())

    def adapted(self, mended: Counter[tuple[str, str]], text: str) -> "Slips":
        """With the slips of a section's own (meant, read) words. None vouches for itself."""
        seen: Counter[tuple[str, str]] = Counter()
        for (meant, read), count in mended.items():
            for slip in _slips_of(meant, read):
                seen[slip] += math.isqrt(count)  # a word that comes nine times is three witnesses
        repeated = [
            (meant, read, (count - 1) / (text.count(meant) + SECTION_PRIOR))
            for (meant, read), count in seen.items()
            if count > 1
        ]
        if not repeated:
            return self
        own = copy.deepcopy(self)
        own._allow(repeated)
        return own

    def _allow(self, rates: Iterable[tuple[str, str, float]]) -> None:
        tables = {(1, 2): self._split, (2, 1): self._merge}
        for meant, read, rate in rates:
            if rate <= 0 or not all(character in _LISTED for character in meant + read):
                continue
            table: np.ndarray
            if len(meant) <= 1 and len(read) <= 1:
                table, cell = self._single, [_LISTED.get(meant, 0), _LISTED.get(read, 0)]
            elif (len(meant), len(read)) in tables:
                table, cell = tables[len(meant), len(read)], [_LISTED[c] for c in meant + read]
            else:
                continue
            table[*cell] = min(table[*cell], _cost(rate))

    def costs(
        self, meant: Sequence[str], text: str, starts: np.ndarray, ends: np.ndarray
    ) -> np.ndarray:
        """In nats, of reading each string as its span of the text."""
        whole = self.prefix_costs(meant, text, starts, int((ends - starts).max(initial=0)))[0]
        return np.minimum(whole[ends - starts, np.arange(len(meant))], 6 * DEAREST * STEPS) / STEPS

    def prefix_costs(
        self, meant: Sequence[str], text: str, starts: np.ndarray, reach: int
    ) -> np.ndarray:
        """[0, n, i]: in STEPS, of reading `meant[i]` as the n characters from `starts[i]`.

        [1, n, i] is the same for `meant[i]` and a space. It is an edit distance, filled in for all
        pairs at once; they are sorted longest first, so that those still going are a slice.
        """
        points, firsts, lengths = code_points([f"{string} " for string in meant])
        order = np.argsort(-lengths, kind="stable")
        firsts, lengths, codes = firsts[order], lengths[order], _CODES.take(points, mode="clip")
        places = starts[order] + np.arange(-1, reach)[:, None]
        read_points = code_points([text])[0].take(places, mode="clip")
        read = _CODES.take(read_points, mode="clip")  # row n is the nth character
        pairs = np.roll(read, 1, 0) * _SIZE + read
        extra = self._single[0].take(read).cumsum(0, dtype=np.int16) - self._single[0].take(read[0])

        result = np.empty((2, reach + 1, len(meant)), np.int16)
        last = before = extra
        for depth in range(1, lengths.max(initial=0) + 1):
            going, ending = (int((lengths > depth - n).sum()) for n in (1, 0))
            letter = codes.take(firsts[:going] + depth - 1)
            row = np.full((reach + 1, going), NEVER, np.int16)
            low, high = max(depth - BEHIND, 1), min(depth + AHEAD, reach) + 1
            band, left = np.s_[low:high, :going], np.s_[low - 1 : high - 1, :going]
            same = read_points[band] == points.take(firsts[:going] + depth - 1)
            row[band] = last[left] + self._single.take(letter * _SIZE + read[band]) * ~same
            if depth > 1:
                both = (codes.take(firsts[:going] + depth - 2) * _SIZE + letter) * _SIZE
                np.minimum(
                    row[band], before[left] + self._merge.take(both + read[band]), out=row[band]
                )
            if (two := max(low, 2)) < high:
                split = self._split.take(letter * _SIZE**2 + pairs[two:high, :going])
                np.minimum(
                    row[two:high], last[two - 2 : high - 2, :going] + split, out=row[two:high]
                )
            band = np.s_[low - 1 : high, :going]
            np.minimum(row[band], last[band] + self._single[:, 0].take(letter), out=row[band])
            row[band] = np.minimum.accumulate(row[band] - extra[band]) + extra[band]
            result[0][:, order[ending:going]] = last[:, ending:going]
            result[1][:, order[ending:going]] = row[:, ending:going]
            last, before = row, last
        return result


def _cost(rate: float) -> int:
    return round(STEPS * min(max(-math.log(rate) - BURST, CHEAPEST), DEAREST))


def _slips_of(meant: str, read: str) -> Iterator[tuple[str, str]]:
    i = j = 0
    for block in Levenshtein.opcodes(meant, read).as_matching_blocks():
        lost, got = meant[i : block.a], read[j : block.b]
        if len(lost) == len(got):
            yield from zip(lost, got, strict=True)
        else:
            yield lost, got
        i, j = block.a + block.size, block.b + block.size
