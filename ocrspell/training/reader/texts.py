"""What rendered lines say: prose, and the numbers, codes and marks that a corpus lacks."""

import random
import re
import string
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from ocrspell.errors import InputError
from ocrspell.training.corpus import paragraphs, text_files
from ocrspell.training.reader import technical

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
BULLETS = "•○■☐☑☒✓►"
# Of the other European languages. Each has its capital too.
MORE_LETTERS = "ãåìòõøýðþāăċčďđēėěġğģħīįķĺļľňņőŕřşšșťțūůűųŵŷž"
LATIN = (
    string.ascii_letters
    + string.digits
    + " "
    + string.punctuation
    + "‘’“”„«»–—•·§¶†°±×©®™€£¥¢½¼¾¿¡"
    + "àâäáãåæçéèêëíîïñóôöœùúûüÿßąćęłńśźż"
    + "ÀÂÄÁÆÇÉÈÊËÍÎÏÑÓÔÖŒÙÚÛÜĄĆĘŁŃŚŹŻ"
    + MORE_LETTERS[2:]
    + MORE_LETTERS.upper()
    + "ıİµ≤≥÷→‡"
    + SUPERSCRIPTS
    + BULLETS[1:]
    + "ſ"
)
# 9 is any digit, A a capital, a a small letter, $ a currency sign, w a word, W a capitalised one.
PATTERNS = (
    "9|99|999|9999|9.99|99.99|999.99|9,999|99,999.99|9,999,999|0.999|.99|9.9|9,99|(9.9)|(999)|-9.99"
    "|$9.99|$99|$999.99|$9,999|99 $|$ 99.9|9%|99%|99.9%|(9.9%)|+9.9%|99/99/9999|9/99/99|9999-99-99"
    "|99:99|99:99:99|9:99 AM|99.99.9999|(999) 999-9999|99-9999999|+99 999 9999|999999999999|#9999"
    "|No. 99|p. 99|pp. 999–999|1999–99|1999|2019|19th|[9]|[99, "
    "99]|9)|(a)|9.|A.|A.A.|a.a.|AA|AAA|AAAA"
    "|A9|AA999|AA-9999|9A99|A9A 9AA|999999-A|AAA99999999|9 x 9.99|9 × 99|9aa|99aa|9½|9¼|9¾|99°|±9.9"
    "|§ 99|¶ 9|© 1999|W®|W™|W†|W*|w@w.com|www.w.org|https://w.com/w|w_w|w.w()|w/w|/w/w.a|w\\w|<w>"
    "|{w}|[w]|(w)|a = 9|a < 9|a > 9|a^9|~99|`w`|W & W|W:|W :|W #|• W|W · W|* W|- W|w—w|w – w|W-W"
    "|“W”|‘w’|„W“|«w»|\"w\"|'w'|¿W?|¡W!|W!|W?|W’s|W's|w;|W,|W.|w...|W ..... "
    "99|@9%|II|III|IV|XVII|iii|I|99 m²|9 cm³|999 km²|9.9 µg|99 µm|µL|≥ 99|≤ 9.9|a ≥ 9|≤99%|99 °C"
    "|± 9|99 ± 9.9|999 × 99|9 ÷ 9|W → W|W‡|9.9 mg/l|99 kg|9.99 A|9.99|99.99|9|W:|AA 99.99|(A)"
    "|-9|-9.9|-0.9|-99.9|-0.999|-9,999|-9.9%|(-9.99)|-$99|-.99|+9.9|-9 °C|a = -9|9-9|99-99|-|–|—"
    "|-9.9|-0.99|0.9|9.9|999.9|0.09|<0.009|9.9*|-9.99**"
    "|A&A|A&A|AA&A|N/A|W/W|AA/AA|aa/aa|9/9/99|99/9/99|A:\\W\\W|W(s)|W'a|#999|(#999)|9.9 aa|A. A. W"
).split("|") + ["w | w"]
PARAGRAPHS_PER_FILE = 6000


class TextSource:
    """Draws short texts over an alphabet from groups of corpus files."""

    def __init__(self, groups: Iterable[tuple[Path, float]], alphabet: str) -> None:
        self.alphabet = alphabet
        self._foreign = re.compile(f"[^{re.escape(alphabet)}]")
        self._texts: list[str] = []
        self._weights: list[float] = []
        self._groups: dict[str, str] = {}
        self._words: list[list[str]] = []
        for path, weight in groups:
            files = text_files([path])
            for file in files:
                lines = list(islice(paragraphs(file), 3 * PARAGRAPHS_PER_FILE))
                self.add(
                    " ".join(lines[:: 1 + len(lines) // (PARAGRAPHS_PER_FILE + 1)]),
                    weight / len(files),
                )
                self._groups[path.name] = self._texts[-1] if self._texts else ""
        if not self._texts:
            raise InputError("there is no text to render")

    def add(self, text: str, weight: float) -> None:
        if text := " ".join(unicodedata.normalize("NFC", text).replace("…", "...").split()):
            self._texts.append(text)
            self._weights.append(weight)
            self._words.append(sorted(set(re.findall(r"[^\W\d_]{2,14}", text))))

    def commonest_letters(self) -> str:
        """A font is of no use without these."""
        counts = Counter(filter(str.isalpha, "".join(text[:20_000] for text in self._texts)))
        return "".join(letter for letter, _ in counts.most_common(12))

    def line(self, rng: random.Random) -> str:
        kind = rng.random()
        if kind < 0.04:
            return self._within_alphabet(self.technical(rng))
        if kind < 0.065:
            text = f"{rng.choice(BULLETS)} {self.prose(rng)}"
        elif kind < 0.069:  # a cell without a value
            return self._within_alphabet(rng.choice("---––—"))
        elif kind < 0.079:  # a dropped capital, a figure in a table, or a brace
            return self._within_alphabet(rng.choice(self.alphabet[26:62] + "{}{}WM"))
        elif kind < 0.095:
            text = self._cited(self.prose(rng), rng)
        elif kind < 0.125:  # a menu or a running head, whose bars are no rules
            text = " | ".join(self.word(rng) for _ in range(rng.randint(2, 3)))
        elif kind < 0.58:
            text = self.prose(rng)
        elif kind < 0.68:
            text = " ".join(self.word(rng) for _ in range(rng.randint(1, 3)))
        elif kind < 0.705:  # an alphabet or a row of figures, spaced out
            pool = rng.choice((self.alphabet[:26], self.alphabet[:62], string.digits))
            text = " ".join(rng.choices(pool, k=rng.randint(3, 12)))
        elif kind < 0.95:
            parts = (self._pattern(rng) for _ in range(rng.choice((1, 1, 2, 3, 4))))
            text = " ".join(f"{self.word(rng)} {p}" if rng.random() < 0.2 else p for p in parts)
        else:
            pool = rng.choice((self.alphabet, self.alphabet[:62], self.alphabet[:95]))
            text = "".join(rng.choices(pool + "   ", k=rng.choice((1, 1, 2, 5, 9, 14))))
        case = rng.random()
        text = text.upper() if case < 0.13 else string.capwords(text) if case < 0.2 else text
        return self._within_alphabet(text)

    def technical(self, rng: random.Random) -> str:
        """A piece of a program or of a terminal, or a serial number."""
        return self._within_alphabet(technical.line(rng, lambda: self.word(rng).lower()))

    def sign(self, rng: random.Random) -> str:
        """What a sign, a label or a banner shows: a word or a few, or a number."""
        kind = rng.random()
        if kind < 0.1:
            return self._within_alphabet(self._pattern(rng))
        words = [self.word(rng)] if kind < 0.4 else self.prose(rng).split()
        words = words[: rng.choice((1, 1, 1, 2, 3))]
        if words and words[0].isalpha() and rng.random() < 0.06:  # a shop is often someone's
            words[0] += rng.choice(("'s", "'s", "’s", " &"))
        text = " ".join(words)
        return self._within_alphabet(rng.choice((str.upper, str.upper, string.capwords, str))(text))

    def entry(self, rng: random.Random) -> str:
        """What is filled into a form or stamped on a packet."""
        parts = (
            rng.choice((self.word, self._pattern))(rng) for _ in range(rng.choice((1, 1, 2, 3)))
        )
        text = " ".join(parts)[:18]
        return self._within_alphabet(text.upper() if rng.random() < 0.85 else text)

    def _cited(self, text: str, rng: random.Random) -> str:
        """With the raised number of a footnote."""
        words = text.split() or [""]
        mark = "".join(rng.choices(SUPERSCRIPTS[1:], k=1) + rng.choices(SUPERSCRIPTS, k=1))
        words[rng.randrange(len(words))] += mark[: rng.randint(1, 2)]
        return " ".join(words)

    def word(self, rng: random.Random) -> str:
        """Rare words as often as common ones, so that the network reads and does not guess."""
        return rng.choice(rng.choices(self._words, self._weights)[0] or [""])

    def _within_alphabet(self, text: str) -> str:
        return " ".join(self._foreign.sub("", text).split())

    def has(self, group: str) -> bool:
        return group in self._groups

    def prose(self, rng: random.Random, group: str = "") -> str:
        """From the group of that name, if one is named."""
        corpus = self._groups[group] if group else rng.choices(self._texts, self._weights)[0]
        start = corpus.find(" ", rng.randrange(len(corpus))) + 1
        end = start + rng.randint(4, 34)
        if rng.random() < 0.1 and corpus[end - 2 : end + 2].isalpha():
            text = corpus[start:end] + "-"
        else:
            text = corpus[start:end] + corpus[end : end + 12].partition(" ")[0]
        if rng.random() < 0.6:
            text = re.sub(r'(?<!\S)"', "“", text).replace('"', "”").replace("--", "—")
            text = re.sub(r"(?<!\S)'", "‘", text).replace("'", "’")
        return self._within_alphabet(text)

    def _pattern(self, rng: random.Random) -> str:
        def fill(symbol: str) -> str:
            if symbol in "wW":
                word = self.word(rng)
                return word.lower() if symbol == "w" else word.capitalize()
            pools = {
                "9": "00011" + string.digits,
                "A": string.ascii_uppercase,
                "a": string.ascii_lowercase,
                "$": "$$$$££€€¥¢",
            }
            return rng.choice(pools.get(symbol, symbol))

        pattern = rng.choice(PATTERNS)
        return "www".join("".join(map(fill, part)) for part in pattern.split("www"))
