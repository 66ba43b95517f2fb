"""Tell the spellings of other times and lands from misreadings."""

import re
from collections.abc import Iterator
from functools import lru_cache

from ocrspell.correction.lexicon import LISTED, LISTED_RARE
from ocrspell.correction.thorough.dictionary import Dictionary

SHORTEST = 4  # letters: nearly any shorter word is a step from another
_ONCE_WITH_E = frozenset("be he me we ye do go no so".split())


def _rules(rules: str) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(older), newer) for older, newer in (r.split(">") for r in rules.split())]


# older or British > newer or American. Vocabulary that these make equal are spellings of one word.
_VARIANTS = _rules(
    r"(?<=\w\w)our>or (?<=\w\w[iy])z>s (?<=\w[tbg])re(?=s?$)>er (?<=\w{3})ll>l"
    r" ^shew>show xion>ction (?<=\w\w)[ao]e(?=\w\w)>e ^i(?=[nm]\w{4})>e (?<=\w\wen)c(?=e)>s"
    r" (?<=\w{3})ck$>c (?<=\w{3})ie$>y (?<=\w{3})e(?=ment|able)> (?<=\w{3})mme>m"
    r" (?<=\w{4})ue$> (?<=\w\w)y(?=\w\w)>i (?<=\w{3}[^e])'d$>ed"
)
# older > newer, at any one place. Printers did these often, and engines hardly ever do.
_HABITS = _rules(
    r"ti(?=en)>ci ci(?=at)>ti ou(?=l)>o ou(?=d)>ow au(?=k)>aw ea(?=[rd]\w)>ee eat>ete"
    r" oa(?=[kt])>o oak>oke (?<=\w{3})e$> (?<=\w)c(?=e)>s (?<=n)c(?=le)>k"
    r" (?<=it)er(?=s?$)>or ^oe>e ^e(?=[nm])>i (?<=[aeiou])u(?=[aeiou])>v ^v(?=[nps])>u"
    r" e(?=ly$|ful)> (?<=s)(?=hood|ly)>e (?<=\w)([bdglmnprs])\1>\1 a(?=n[ct]\w*(?<=\w{8}))>e"
    r" ible>able able>ible pt$>pped (?<=[ps])t$>ed st$>ssed ph>f que$>k y>i ^per>pur"
    r" ^sc(?=i)>s ies$>eys ^m'>mc (?<=\w)ar(?=t|ch)>er"
)


def respells(old: str, new: str, dictionary: Dictionary) -> bool:
    """Whether the change would only spell a word another way."""
    if len(old) < SHORTEST:
        return (
            dictionary.printed and new.lower() in _ONCE_WITH_E and old.lower() == f"{new.lower()}e"
        )
    if old.lower() == new.lower():
        return False
    trust, old, new = dictionary.info(old).trust, old.lower(), new.lower()
    # No list has every old spelling. But whoever types `untill` today has made a mistake.
    if _modern(old) == _modern(new) and (
        trust >= LISTED_RARE or (dictionary.printed and new == _modern(new))
    ):
        return True
    return (
        dictionary.printed
        and trust < LISTED
        and any(new == once or new in _without_a_habit(once) for once in _without_a_habit(old))
    )


@lru_cache(maxsize=10_000)
def _modern(word: str) -> str:
    for older, newer in _VARIANTS:
        word = older.sub(newer, word)
    return word


def _without_a_habit(word: str) -> Iterator[str]:
    for older, newer in _HABITS:
        for match in older.finditer(word):
            yield word[: match.start()] + match.expand(newer) + word[match.end() :]
