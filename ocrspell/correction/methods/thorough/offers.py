"""The words that might start at each place, before it is known how much of the text they cover.

They are those that the model expects there, and those that look like what was read.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough.llama.layout import COST_STEPS
from ocrspell.correction.methods.thorough.passes import Passes
from ocrspell.correction.methods.thorough.section import Section
from ocrspell.correction.methods.thorough.stretch import Stretch
from ocrspell.correction.methods.thorough.wordbook import WORD, Wordbook
from ocrspell.correction.prior.lexicon import LISTED

REACH = 20  # the characters that one change may cover
RARE, RARE_IF_SHORT, SURPRISING = 12.0, 7.5, 12.0  # costs beyond which a word is doubted
SETTLED = 0.98  # the fast method's confidence beyond which a word is not
# For a sound word and for a doubted one: how many words are taken from each source.
EXPECTED, SIMILAR, OWN = (30, 100), (14, 36), 4
DEAREST_EXPECTED = 11.0
OUT_OF_CONTEXT = 2.5  # by how much context may make a word likelier than its frequency says
ODD_MARK = re.compile(r"[^\w\s.,;:'\"()—-]|_")
_MARKS = re.compile(r"(?:[^\w\s]|_){0,3}")


class Word(NamedTuple):
    start: int
    end: int
    lead: int  # where the marks before it start
    trail: int  # where those after it end
    doubted: bool


Offers = dict[tuple[int, str], float]  # for (start, word), a first guess at the model's cost


def words_of(stretch: Stretch, paid: np.ndarray, fixed: np.ndarray, book: Wordbook) -> list[Word]:
    """The words that may change. `paid` is the cost of the draft up to each place."""
    read = stretch.read
    matches = [m for m in WORD.finditer(read) if not fixed[m.start() : m.end()].any()]
    facts = book.facts(match[0] for match in matches)
    words = []
    for match in matches:
        start, end = match.span()
        if match[0] in "sS" and read[start - 1] == "'" and read[start - 2].isalnum():
            continue
        lead = start - _marks_at(read[max(start - 2, 0) : start][::-1], 0)
        trail = end + _marks_at(read, end)
        cost, trust, _ = facts[match[0]]
        drafted = stretch.drafted_in(start, end)
        doubted = (
            trust < LISTED
            or cost > (RARE if end - start > 2 else RARE_IF_SHORT)
            or paid[end] - paid[start] > SURPRISING
            or bool(drafted or ODD_MARK.search(read, lead, trail))
        ) and not any(change.fast and change.fast.probability > SETTLED for change in drafted)
        words.append(Word(start, end, lead, trail, doubted))
    return words


def _marks_at(text: str, start: int) -> int:
    match = _MARKS.match(text, start)
    return len(match[0]) if match else 0


def offers(
    stretch: Stretch, words: list[Word], passes: Passes, section: Section, book: Wordbook
) -> Offers:
    found: Offers = {}
    read = stretch.read
    for start, end, folded in _similar(stretch, words, section, book):
        cost = min(book.costs.get(folded, np.inf), section.own_costs.get(folded, np.inf))
        for form in _cases(folded, read[start:end], book):
            found[start, form] = cost - OUT_OF_CONTEXT
    for word in words:
        if word.start in stretch.own:
            for start in {word.start, word.lead if word.doubted else word.start}:
                found |= _expected(stretch, start, word, passes, book)
    return found


def _expected(stretch: Stretch, start: int, word: Word, passes: Passes, book: Wordbook) -> Offers:
    place = passes.token_under(stretch.places[start])
    costs = passes.next_costs[place - 1]
    dearest = DEAREST_EXPECTED if word.doubted else min(passes.costs[place], DEAREST_EXPECTED)
    tokens = np.flatnonzero(costs <= int(dearest * COST_STEPS))
    tokens = tokens[book.word_tokens[stretch.read[start - 1] in " \n\t"][tokens]]
    tokens = tokens[np.argsort(costs[tokens], kind="stable")[: EXPECTED[word.doubted]]]
    pairs = zip(tokens.tolist(), (costs[tokens] / COST_STEPS).tolist(), strict=True)
    return {(start, book.token_words[token]): cost for token, cost in pairs}


def _similar(
    stretch: Stretch, words: list[Word], section: Section, book: Wordbook
) -> Iterator[tuple[int, int, str]]:
    """Spans of what was read, each with a folded word that it, or its beginning, may be."""
    read = stretch.read
    spans = {
        (start, end, doubted): read[start:end].lower()
        for i, word in enumerate(words)
        if word.start in stretch.own
        for start, end, doubted in _spans(read, words[i : i + 4])
    }
    sound, doubtful = ([s for span, s in spans.items() if span[2] == d] for d in (False, True))
    similar = book.common.find(sound, SIMILAR[False]), book.all.find(doubtful, SIMILAR[True])
    own = section.own_words.find(doubtful, OWN)
    for (start, end, doubted), string in spans.items():
        heads = [string[:n] for n in range(1, len(string) - 1) if string[:n] in book.costs]
        for folded in (*similar[doubted][string], *(own[string] if doubted else ()), *heads):
            yield start, end, folded
    for left, right in zip(words, words[1:], strict=False):
        joined = (read[left.start : left.end] + read[right.start : right.end]).lower()
        if joined in book.costs and left.start in stretch.own:
            yield left.start, right.end, joined


def _spans(read: str, run: list[Word]) -> Iterator[tuple[int, int, bool]]:
    """From the first word of the run: alone, with its odd marks, and with the next words."""
    first = run[0]
    if first.end - first.start <= REACH:
        yield first.start, first.end, first.doubted
    if first.doubted and ODD_MARK.search(read, first.lead, first.trail):
        start = first.lead if ODD_MARK.search(read, first.lead, first.start) else first.start
        end = first.trail if ODD_MARK.search(read, first.end, first.trail) else first.end
        yield start, min(end, start + REACH), True
    for count, (before, last) in enumerate(zip(run, run[1:], strict=False), 2):
        if last.start - before.end > 2 or last.end - first.start > REACH:
            break
        doubted = sum(word.doubted for word in run[:count])
        fragments = all(w.doubted or w.end - w.start <= 4 for w in run[:count])
        if doubted >= count - 1 and (fragments or count == 2):
            yield first.start, last.end, True


def _cases(folded: str, read: str, book: Wordbook) -> Iterator[str]:
    capitals = sum(map(str.isupper, read))
    if capitals > 1:
        yield folded.upper()
    if len(read) > 3 and capitals == len(read):
        return
    if folded in book.names or not read[0].islower():
        yield book.spellings.get(folded) or folded.capitalize()
    yield folded
