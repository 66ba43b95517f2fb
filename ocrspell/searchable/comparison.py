"""Judge whether a page's older text layer is better than what has just been read."""

import re
import unicodedata
from functools import cache

from ocrspell.document import Page

LANGUAGES = ("en", "de", "fr", "es", "it", "pt", "nl", "pl", "el", "ru")
# A layer whose encoding is broken has about as many strange letters as the page has letters.
CLEARLY_MORE = 1.25
_WORD = re.compile(r"[^\W\d_]{3,}|\d+")  # shorter runs of letters are words by chance
_LINE_END_HYPHEN = re.compile(r"[-‐¬\xad]\s*\n|[\x02\ufffe]\s*")  # the last two are PDFium's


def is_better(old_text: str, page: Page, tolerance: float = 0.0) -> bool:
    """Compare the two by the letters of the plausible words that only one of them has.

    A word is plausible if it is a number or a common word. So is an old one with a letter that the
    new reading never has, as the reader may not know that letter. The old text has to lead by
    `tolerance`, a share of the page's letters.
    """
    old, new = _words(old_text), _words(page.text)
    alphabet = set("".join(new))

    def is_foreign(word: str) -> bool:
        return any(not letter.isascii() and letter not in alphabet for letter in word)

    lost = sum(len(word) for word in old - new if is_foreign(word) or _is_common(word))
    lead = lost - tolerance * sum(map(len, new))
    return lead > 0 and lead > CLEARLY_MORE * sum(map(len, filter(_is_common, new - old)))


def _words(text: str) -> set[str]:
    plain = unicodedata.normalize("NFKC", _LINE_END_HYPHEN.sub("", text))
    return set(_WORD.findall(plain.casefold()))


def _is_common(word: str) -> bool:
    return word.isdigit() or any(word in _common_words(lang) for lang in LANGUAGES)


@cache
def _common_words(lang: str) -> frozenset[str]:
    from wordfreq import iter_wordlist

    return frozenset(iter_wordlist(lang, "small"))
