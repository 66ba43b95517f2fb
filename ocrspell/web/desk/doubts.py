"""Which places need a look, and what else each might say."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ocrspell.correction.edit import apply_edits
from ocrspell.correction.editor import Editor, editor_for
from ocrspell.correction.languages.codes import has_model
from ocrspell.correction.lexicon import LISTED, SEEN, Lexicon
from ocrspell.correction.settings import Settings
from ocrspell.correction.text.letters import fold
from ocrspell.correction.text.symbols import MAX_WORD, UNKNOWN
from ocrspell.web.desk.places import CLEAR, USUAL, Place
from ocrspell.web.desk.propagation import parts

# The confidences below which a doubt is slight, usual and clear. A misreading seldom makes a
# common word, but nothing vouches for its punctuation, nor for a number or a rare word.
_PLAIN, _WITH_MARKS, _UNCHECKED = (0.95, 0.8, 0.6), (0.98, 0.9, 0.7), (0.99, 0.95, 0.8)
SHORTEST_PART = 4  # letters, of a compound
_MOSTLY = 127  # of the 255 with which a lexicon says that a word always has a capital
MOST_ALTERNATIVES = 5
LEAST_GUESS = 0.01  # of the likeliest guess's probability
_WORD = re.compile(r"[^\W\d_]{2,}(?:'[^\W\d_]+)*")
_WORD_PART = re.compile(r"[^\W\d_]{3,}")  # anything shorter may be an abbreviation
_HYPHENS = ("-", "‐", "¬")
_MISTAKEN_MARKS = {",": ".", ".": ",", ";": ":", ":": ";"}


def fast_editor(settings: Settings, page_lang: str | None = None) -> Editor:
    """Get an editor for looking up a page's words, which must not wait for a language model."""
    if page_lang and has_model(page_lang) and not settings.model:
        settings = replace(settings, lang=page_lang)
    return editor_for(replace(settings, method="context", language_model=None, llm_url=None))


def with_doubts(places: list[Place], editor: Editor) -> list[Place]:
    spellings = list(_spellings(places))
    trust = _trust({word for ways in spellings for way in ways for word in way}, editor)

    def least_trust(words: list[str]) -> int:
        return min((trust.get(word, LISTED) for word in words), default=LISTED)

    return [
        _judged(place, max(map(least_trust, ways)))
        for place, ways in zip(places, spellings, strict=True)
    ]


def _spellings(places: list[Place]) -> Iterator[list[list[str]]]:
    """The ways to see each place as words: "didn't" is one, "l'ordre" two, and so on."""
    texts = [[fold(place.text)] for place in places]
    for i, (first, second) in enumerate(pairwise(places)):
        if first.line != second.line and first.text.endswith(_HYPHENS):
            head, tail = fold(first.text[:-1]), fold(second.text)
            texts[i] = texts[i + 1] = [head + tail, f"{head}-{tail}"]
    for own in texts:
        yield [pattern.findall(text) for text in own for pattern in (_WORD, _WORD_PART)]


def _trust(words: set[str], editor: Editor) -> dict[str, int]:
    """How surely each is a word, from 0 up. The user's own words are left out."""
    lexicon, asked = editor.model.lexicon, sorted(words)
    own = editor.user.entries if editor.user else {}
    return {
        word: SEEN * _is_compound(word, lexicon)
        if number == UNKNOWN
        else int(lexicon.trust[number])
        for word, number in zip(asked, lexicon.find(asked) if asked else [], strict=True)
        if word not in own
    }


def _is_compound(word: str, lexicon: Lexicon) -> bool:
    """No list has all the nouns that German can make by putting a word before another noun."""
    for cut in range(SHORTEST_PART, min(len(word), MAX_WORD) - SHORTEST_PART + 1):
        noun, *heads = lexicon.find([word[cut:], word[:cut], word[:cut].removesuffix("s")])
        is_noun = lexicon.trust[noun] == LISTED and lexicon.capital[noun] > _MOSTLY
        if is_noun and any(head != UNKNOWN for head in heads):
            return True
    return False


def _judged(place: Place, trust: int) -> Place:
    if place.text != place.raw or not place.raw:
        return replace(place, doubt="changed" if place.raw else "unread", urgency=CLEAR)
    if trust < LISTED or any(map(str.isdigit, place.text)):
        bars = _UNCHECKED
    else:
        bars = _PLAIN if place.text.isalpha() else _WITH_MARKS
    urgency = sum(place.confidence < bar for bar in bars)
    if not trust:
        return replace(place, doubt="unknown", urgency=max(urgency, USUAL))
    return replace(place, doubt="unclear" * bool(urgency), urgency=urgency)


def alternatives(place: Place, editor: Editor) -> list[str]:
    """A number gets no guesses, so that digits type it."""
    before, core, after = parts(place.raw)
    found = list(place.alternatives)
    if 2 * sum(map(str.isalpha, core)) > len(core):
        if not place.raw.endswith(_HYPHENS):
            found += [before + word + after for word in _guesses(core, editor)]
        found = [other for other in dict.fromkeys(found) if other not in (place.text, place.raw)]
        if mark := _MISTAKEN_MARKS.get(place.text[-1:]):
            found.insert(min(len(found), MOST_ALTERNATIVES - 1), place.text[:-1] + mark)
    return [other for other in dict.fromkeys(found) if other != place.raw][:MOST_ALTERNATIVES]


def _guesses(word: str, editor: Editor) -> list[str]:
    others = [guess for guess in editor.suggest(word) if guess.word != word]
    return [own for own, chance in others if chance >= LEAST_GUESS * others[0].probability]


def joined_over_line_end(head: str, tail: str, editor: Editor) -> str:
    """The two halves as one word. The hyphen stays where it is the word's own: "self-made"."""
    if not head.endswith(_HYPHENS):
        return head + tail
    last, first = re.split(r"[\W_]", head[:-1])[-1], re.split(r"[\W_]", tail)[0]
    broken = f"{last}-\n{first}"
    joiner = editor_for(replace(editor.settings, dehyphenate=True, min_confidence=1.0))
    is_kept = not (last + first).isalpha() or "-" in apply_edits(broken, joiner.edits(broken))
    return head[:-1] + head[-1].replace("¬", "-") * is_kept + tail
