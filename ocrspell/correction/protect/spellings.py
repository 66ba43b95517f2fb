"""Tell the spellings of other times and places from errors.

There are two kinds of evidence. Edited texts attest the word, though no dictionary has it. Or it
sounds like a common word, where an OCR error would look like one: it differs from that word only in
letters that have spelt the same sound, which each language's conventions list.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np

from ocrspell.correction.languages.conventions import Conventions
from ocrspell.correction.lexicon import LISTED, Lexicon
from ocrspell.correction.text.letters import unaccented
from ocrspell.correction.text.patterns import lazy
from ocrspell.storage.modelfile import SHIPPED, load_model, unpack_text

KIND, PATH = "spellings", SHIPPED / "spellings.model"
SHORTEST = 3  # letters
COMMON = 13.5  # the highest cost of a word that another is taken for a spelling of
VOWELS = "aeiouyąęóäöü"


class Respeller:
    """Applies sound correspondences, given as `old>new` with ^ and $ for a word's ends.

    V stands for any vowel, which stays.
    """

    def __init__(self, correspondences: str) -> None:
        self._new: dict[str, list[str]] = defaultdict(list)
        for rule in correspondences.split():
            for vowel in VOWELS if "V" in rule else "V":
                old, _, new = rule.replace("V", vowel).partition(">")
                self._new[old].append(new)
        changed = {
            c
            for old, news in self._new.items()
            for new in news
            for c in Counter(old) - Counter(new) | Counter(new) - Counter(old)
        }
        self._changing = dict.fromkeys(map(ord, changed | set(VOWELS)))
        starts = "|".join(self._new).replace("^", r"\^").replace("$", r"\$")
        self._places = lazy(f"(?=({starts or '(?!)'}))")
        self.forms = lru_cache(maxsize=50_000)(self._forms)

    def connects(self, word: str, other: str) -> bool:
        """Tell whether the second folded word is a respelling of the first, accents aside."""
        if not other.isascii():
            return unaccented(other) in map(unaccented, self.forms(word))
        # Most pairs differ in a letter that no rule touches, which is quick to see.
        alike = word.translate(self._changing) == other.translate(self._changing)
        return alike and other in map(unaccented, self.forms(word))

    def _forms(self, word: str) -> tuple[str, ...]:
        """Respell a folded word in one place, and a long one in two."""
        once = self._respelt(f"^{word}$") if len(word) >= SHORTEST else []
        twice = [form for first in once for form in self._respelt(first)] if word[5:] else []
        return tuple({form[1:-1] for form in once + twice} - {word})

    def _respelt(self, word: str) -> list[str]:
        return [
            word[:at] + new + word[at + size :]
            for at in (match.start() for match in self._places.finditer(word))
            for size in range(1, 5)
            if at + size <= len(word) and word[at : at + size] in self._new
            for new in self._new[word[at : at + size]]
        ]


class Spellings:
    """A language's spellings that are left alone, but never offered."""

    def __init__(
        self, conventions: Conventions, attested: Iterable[str] = (), jargon: Iterable[str] = ()
    ) -> None:
        self.attested, self.jargon = frozenset(attested), frozenset(jargon)
        self._older = Respeller(conventions.older)
        self._regional = Respeller(conventions.regional)

    def variants(self, words: Sequence[str], lexicon: Lexicon) -> np.ndarray:
        """Give the indices of those folded words that sound like a common word."""
        found = [(i, form) for i, word in enumerate(words) for form in self._older.forms(word)]
        if not found:
            return np.zeros(0, int)
        indices, forms = zip(*found, strict=True)
        numbers = lexicon.find(forms)
        return np.array(indices)[
            (lexicon.trust[numbers] == LISTED) & (lexicon.cost[numbers] < COMMON)
        ]

    def modernises(self, word: str, other: str) -> bool:
        """Tell whether the second folded word is today's spelling of the first."""
        return self._older.connects(word, other)

    def are_regional(self, word: str, other: str) -> bool:
        """Tell whether two folded words differ only as colour and color do."""
        return self._regional.connects(word, other) or self._regional.connects(other, word)


@cache
def spellings_of(lang: str, conventions: Conventions) -> Spellings:
    arrays = load_model(PATH, KIND).arrays
    parts = (arrays.get(f"{lang}/{name}") for name in ("attested", "jargon"))
    return Spellings(conventions, *([] if p is None else unpack_text(p).split() for p in parts))
