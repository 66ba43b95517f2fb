"""Synthetic noise, so that the classifier meets more than the few real collections.

Real pairs are old, noisy and long. These are modern, often clean or short, and each has the
confusions of an engine that nobody has seen.
"""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.error_model.look_alikes import (
    BROKEN_LETTERS,
    DIGIT_SHAPES,
    LIGATURES,
    LOOK_ALIKES,
    WELL_KNOWN,
)
from ocrspell.correction.text.letters import case_of, with_case
from ocrspell.training.corrector.excerpts import OPENS_LINE, WORD
from ocrspell.training.corrector.pairs import Pair

Damage = Callable[[str, random.Random], str]
WORD_ERROR_RATES, CLEAN_SHARE = (0.003, 0.3), 0.18
COMMON_CONFUSIONS = 40
JUNK = "--1l!|iIjt3}{)(]\\/^~'`;:,.-_<>*vrc05"
LOST_HYPHENS = ("", "", "", "", ".", ",", "—-", "- .", " -", "^", "«")
SPECKS = "IIIiiijjj||||11lltfrJ^^~!¡"
_MERGED = {"rn": "m", "cl": "d"}
KEY_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_AS_DIGITS = {c: digit for digit in "961520" for c in DIGIT_SHAPES[digit]}
_PLAIN_CONFUSIONS = [
    *WELL_KNOWN,
    *sorted(p for p in LOOK_ALIKES if p[0].isalpha() and p[1].isascii()),
]


def damaged(texts: Sequence[str], damage: Damage, rng: random.Random) -> list[Pair]:
    return [Pair(damage(text, rng), text) for text in texts]


def _word_error_rate(text: str, rng: random.Random) -> float:
    """Draw an error rate. People try a corrector on a few words that they know to be wrong."""
    words = text.count(" ") + 1
    if words <= 12 and rng.random() < 0.7:
        return min(0.8, 1.3 / words)
    least, most = WORD_ERROR_RATES
    return 0 if rng.random() < CLEAN_SHARE else least * (most / least) ** rng.random()


class OcrNoise:
    def __init__(self, confusions: ConfusionCounts, typos: "TypingNoise") -> None:
        self.typos = typos
        self.confusions: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for (meant, read), count in confusions.pairs.items():
            shared = meant[:1] == read[:1] or meant[-1:] == read[-1:]
            if meant.isalpha() and not shared and confusions.seen[meant] > 50:
                # Flattened, because other engines have other favourites.
                self.confusions[meant].append((read, (count / confusions.seen[meant]) ** 0.75))
        rates = {
            (m, r): rate for m, own in self.confusions.items() for r, rate in own if r.isalnum()
        }
        commonest = sorted(rates, key=lambda pair: -rates[pair] * confusions.seen[pair[0]] ** 0.5)
        self._commonest = commonest[:COMMON_CONFUSIONS]
        for (meant, read), least in WELL_KNOWN.items():
            self.confusions[meant].append((read, least**0.75))

    def __call__(self, text: str, rng: random.Random) -> str:
        rate = _word_error_rate(text, rng)
        kinds: list[Callable[[str, random.Random], str]] = [
            self._misread,
            _stray_mark,
            _broken,
            _lost_letter,
            _digits,
            self.typos.misspell,
        ]
        weights = [w * rng.expovariate(1) for w in (8, 0.7, 1, 0.7, 1.2, 1.2)]

        def harm(match: re.Match[str]) -> str:
            word = match[0]
            if rng.random() < rate * min(1.5, 0.5 + len(word) / 8):
                word = rng.choices(kinds, weights)[0](word, rng)
                while rng.random() < 0.15 and len(word) > 3:
                    word = self._misread(word, rng)
            return word

        text = WORD.sub(harm, text)
        lost_spaces = rate * rng.choice((0, 0.05, 0.3, 0.5))
        text = re.sub(r"(?<=\w) (?=\w)", lambda _: "" if rng.random() < lost_spaces else " ", text)
        text = re.sub(
            r"\b\d{2,4}\b", lambda m: _look_alikes(m[0], rng) if rng.random() < rate else m[0], text
        )
        if rng.random() < 0.1:  # subtitles are set in a typeface in which I and l are the same
            text = text.replace("I", "l")
        if rate > 0.08 and rng.random() < 0.4:  # faint print loses its points first
            text = re.sub(r"[.,](?=\s)", lambda m: m[0] * (rng.random() < 0.4), text)
        if rng.random() < 0.5:  # in a typeface without serifs, nearly every one is misread
            text = re.sub(r"\bI\b", lambda m: _look_alikes(m[0], rng), text)
        if rate and rng.random() < 0.3 + rate:  # and so is the I that opens a word
            text = re.sub(r"\bI(?=\w)", lambda m: rng.choice("lll1I"), text)
        if rate and rng.random() < 0.15 + rate:  # and the dot of an i runs into its stem
            text = re.sub(r"\bi(?=\w)", lambda m: "I" if rng.random() < 2 * rate else m[0], text)
        if rate and rng.random() < 0.04:
            text = re.sub(rf"\B(?:{'|'.join(LIGATURES[::-1])})\B", " ", text)
        if rate and len(text) > 800:
            for _ in range(rng.choice((0, 1, 2, 3))):
                text = self._habit(text, rng)
        if rate and rng.random() < 0.5:  # letters that run together make real words: modem, dose
            text = re.sub(
                "rn|cl", lambda m: _MERGED[m[0]] if rng.random() < 4 * rate else m[0], text
            )
        text = re.sub(r"(?<=\w)['’](?=\w{3})", lambda m: m[0] * (rng.random() > rate / 2), text)
        if rate and rng.random() < 0.5:
            text = _with_lost_hyphens(text, rate, rng)
        if rate > 0.01 and rng.random() < 0.5:
            text = _with_specks(text, rng)
        return text

    def repeat_errors(self, text: str, rng: random.Random) -> str:
        """Misread a few words in the same way wherever they stand, and leave the rest as it is."""
        counts = Counter(word for word in WORD.findall(text) if len(word) > 2)
        power, how_many = rng.choice(((0.8, 3), (0.8, 1), (0.8, 6), (0, 1 + len(text) // 2000)))
        weights = [count**power * min(len(word) - 1, 5) for word, count in counts.items()]
        chosen = rng.choices(list(counts), weights, k=how_many) if counts else []
        misread = {word: self._look_alike(word, rng) for word in chosen}
        share = rng.choice((1, 1, 0.9, 0.5))
        return WORD.sub(lambda m: misread.get(m[0], m[0]) if rng.random() < share else m[0], text)

    def _look_alike(self, word: str, rng: random.Random) -> str:
        """Make one confusion: one of the commonest that were counted, or one of look-alikes."""
        plain = [(meant, read) for meant, read in _PLAIN_CONFUSIONS if meant in word]
        plain += [(meant, read) for meant, read in self._commonest if meant in word]
        if not plain:
            return word
        meant, read = rng.choice(plain)
        at = rng.choice([i for i in range(len(word)) if word.startswith(meant, i)])
        return word[:at] + read + word[at + len(meant) :]

    def _misread(self, word: str, rng: random.Random) -> str:
        options = [
            (word[:i] + read + word[i + size :], weight)
            for size in (1, 2)
            for i in range(len(word) - size + 1)
            for read, weight in self.confusions.get(word[i : i + size], ())
        ]
        return rng.choices(*zip(*options, strict=True))[0] or word if options else word

    def _habit(self, text: str, rng: random.Random) -> str:
        """Keep misreading one letter in the same way, as a worn typeface does."""
        letter = rng.choice([c for c in text[:800] if c.isalpha()] or "e")
        known = self.confusions.get(letter)
        if letter in BROKEN_LETTERS and rng.random() < 0.4:
            read = "".join(map(rng.choice, BROKEN_LETTERS[letter]))
        elif known and rng.random() < 0.7:
            read = rng.choices(*zip(*known, strict=True))[0]
        else:
            read = "".join(rng.choices(JUNK, k=rng.choice((1, 2, 2))))
        rate = min(0.5, rng.uniform(0.001, 0.006) * len(text) / max(text.count(letter), 1))
        return re.sub(letter, lambda _: read if rng.random() < rate else letter, text)


def _with_lost_hyphens(text: str, rate: float, rng: random.Random) -> str:
    """Break long words over line ends, and lose or misread the hyphen."""

    def broken(match: re.Match[str]) -> str:
        word, at = match[1], rng.randint(2, len(match[1]) - 3)
        if rng.random() > 0.05 + 3 * rate:
            return match[0]
        return f" {word[:at]}{rng.choice(LOST_HYPHENS)}\n{word[at:]}"

    return OPENS_LINE.sub(broken, text)


def _with_specks(text: str, rng: random.Random) -> str:
    """Add a few kinds of speck, mostly at one edge, as the rule between two columns does."""
    kinds, rate = rng.choices(SPECKS, k=rng.choice((2, 4, 8))), rng.choice((0.04, 0.1, 0.3))
    left = rng.choice((0.1, 0.5, 0.9))

    def specked(line: str) -> str:
        if len(line) > 90 or " " not in line or rng.random() > rate:
            return line
        return (
            f"{rng.choice(kinds)} {line}" if rng.random() < left else f"{line} {rng.choice(kinds)}"
        )

    return "\n".join(map(specked, text.split("\n")))


def _stray_mark(word: str, rng: random.Random) -> str:
    i = rng.randrange(len(word))
    return word[:i] + rng.choice("~'.,;:^") + word[i + rng.randint(0, 1) :] if i else word


def _broken(word: str, rng: random.Random) -> str:
    i = rng.randrange(len(word))
    return f"{word[:i]} {word[i:]}" if i and len(word) > 3 else word


def _lost_letter(word: str, rng: random.Random) -> str:
    i = rng.choice((0, rng.randrange(len(word))))
    return word[:i] + word[i + 1 :] or word


def _digits(word: str, rng: random.Random) -> str:
    return "".join(_AS_DIGITS.get(c, c) if rng.random() < 0.6 else c for c in word)


def _look_alikes(number: str, rng: random.Random) -> str:
    twins = {"1": "lI", "0": "Oo", "I": "1||l"}
    return "".join(rng.choice(twins.get(c, c)) if rng.random() < 0.7 else c for c in number)


class TypingNoise:
    """Misspellings from a list where it has the word, and confusions of the finger or the ear."""

    def __init__(self, listed: Sequence[Pair], confusions: ConfusionCounts) -> None:
        self.listed: Mapping[str, list[str]] = defaultdict(list)
        for wrong, right in listed:
            self.listed[right.lower()].append(wrong.lower())
        self.confusions: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for (meant, read), count in confusions.pairs.items():
            if meant.isalpha() and confusions.seen[meant] > 20:
                self.confusions[meant].append((read, count / confusions.seen[meant]))

    def __call__(self, text: str, rng: random.Random) -> str:
        rate = 1.5 * _word_error_rate(text, rng)

        def harm(match: re.Match[str]) -> str:
            odds = (
                rate
                * min(2.2, 0.1 + len(match[0]) ** 2 / 30)
                * (0.3 if match[0][0].isupper() else 1)
            )
            return self.misspell(match[0], rng) if rng.random() < odds else match[0]

        text = WORD.sub(harm, text)
        return re.sub(r"(?<=\w) (?=\w)", lambda _: "" if rng.random() < rate / 40 else " ", text)

    def misspell(self, word: str, rng: random.Random) -> str:
        small = word.lower()
        kind = rng.random()
        if small in self.listed and kind < 0.6:
            wrong = rng.choice(self.listed[small])
        elif kind < 0.9:
            options = [
                (small[:i] + read + small[i + size :], weight)
                for size in (1, 2, 3)
                for i in range(len(small) - size + 1)
                for read, weight in self.confusions.get(small[i : i + size], ())
            ]
            wrong = rng.choices(*zip(*options, strict=True))[0] if options else small
        else:
            wrong = _broken(small, rng) if kind > 0.985 else finger_confusion(small, rng)
        return with_case(wrong, case_of(word)) or word


def finger_confusion(word: str, rng: random.Random) -> str:
    i = rng.randrange(len(word))
    row = next((row for row in KEY_ROWS if word[i] in row), word[i])
    at = row.index(word[i])
    neighbour = rng.choice(row[max(at - 1, 0) : at + 2])
    swapped = word[i + 1 : i + 2] + word[i] + word[i + 2 :]
    rest = word[i + 1 :]
    return word[:i] + rng.choice((rest, swapped, neighbour + rest, word[i] + neighbour + rest))
