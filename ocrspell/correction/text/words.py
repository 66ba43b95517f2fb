"""Cut a text into words that compare equal however they are hyphenated or encoded."""

from typing import NamedTuple

from ocrspell.correction.text.letters import ALPHANUMERIC, BREAK, LETTER, plain
from ocrspell.correction.text.patterns import lazy

HYPHEN = lazy(rf"[-‐¬⸗{BREAK}](?<={LETTER}.)(?:[ \t]*(?:\r\n?|\n))?[ \t]*(?={LETTER})")
_WORD = lazy(rf"{ALPHANUMERIC}+(?:{HYPHEN.pattern}{ALPHANUMERIC}+)*")


class Words(NamedTuple):
    text: str
    starts: list[int]
    ends: list[int]
    keys: list[str]  # without hyphens, ligatures or the long s


def words_of(text: str) -> Words:
    found = list(_WORD.finditer(text))
    keys = [plain(m[0] if m[0].isalnum() else HYPHEN.sub("", m[0])) for m in found]
    return Words(text, [m.start() for m in found], [m.end() for m in found], keys)
