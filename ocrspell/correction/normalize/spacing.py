"""Exact repairs of spacing: spaced-out words, phrases without spaces, and misread hyphens."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ocrspell.correction.language_model.characters import spelling_costs
from ocrspell.correction.lexicon import FUNCTION_WORD, LISTED, SEEN, Lexicon
from ocrspell.correction.model import Model
from ocrspell.correction.normalize.view import Change
from ocrspell.correction.text.letters import fold
from ocrspell.correction.text.patterns import lazy

LONG_WORD, LONGEST_WORD = 8, 20  # a long one is no coincidence, however rare
# Almost any few letters are some rare word, so a word may cost only so much, and more by letter.
WORD_COST, LETTER_COST = 4.5, 2.0
MIN_SPACED_LENGTH = 3.0  # letters for each word, on average
MIN_PHRASE_WORDS = 4  # the candidate search finds shorter phrases, and can allow for misreadings
SMALL_WORDS = 0.7  # their least share in a phrase
SPACE_COST = 1.0
_SPACED = lazy(r"(?<![^\s\"“(])[^\W\d_](?: [^\W\d_]){2,60}(?![^\s.,;:!?\"”)])")
_THREE_SPACED = lazy(r" \S \S(?!\w)")
_RUN = lazy(r"(?<![\w'’-])[^\W\d_]{14,200}(?![\w-])")
_SPACED_APOSTROPHE = lazy(r"(?i)(?<![^\s(«])([^\W\d_]{1,7}) (['’]) (?=[aeiouyhàâéèêîôœ])")
_NOTES = lazy("(?i)[a-g ]+")  # of music, or grades: B A D, F A C E


def spaced_letters(text: str, model: Model) -> Iterator[Change]:
    """Close up the words that have a space after each letter: v e r y."""
    if not _THREE_SPACED.search(text):
        return
    for match in _SPACED.finditer(text):
        letters = match[0].replace(" ", "")
        one_case = letters.isupper() or letters[1:].islower()
        words = _segmented(letters, model.lexicon) if not _NOTES.fullmatch(letters) else []
        long_enough = words and len(letters) >= MIN_SPACED_LENGTH * len(words) - 1
        if long_enough and (one_case or len(words) > 1) and (letters[3:] or words[0][1] < 8):
            yield *match.span(), " ".join(word for word, _ in words)


def run_together(text: str, model: Model) -> Iterator[Change]:
    """Put the spaces back into a phrase that has none: Thegovernmentwasformedin."""
    if not (runs := list(_RUN.finditer(text))):
        return
    numbers = model.lexicon.find([fold(run[0]) for run in runs])
    for run, number in zip(runs, numbers, strict=True):
        if model.lexicon.trust[number] or not (words := _segmented(run[0], model.lexicon)):
            continue
        # A phrase has some function words, and a compound or a name none.
        common = sum(len(word) for word, cost in words if cost < FUNCTION_WORD and word[1:])
        small = sum(word.islower() or word.isupper() for word, _ in words if word[1:])
        is_phrase = common > 2 and small >= SMALL_WORDS * len(words)  # and no name in camel case
        if len(words) >= MIN_PHRASE_WORDS and is_phrase:
            as_one = spelling_costs(model.spelling, model.lexicon, [fold(run[0])])[0]
            if sum(cost + SPACE_COST for _, cost in words) < as_one:
                yield *run.span(), " ".join(word for word, _ in words)


def _segmented(letters: str, lexicon: Lexicon) -> list[tuple[str, float]]:
    """Find the likeliest words that spell the letters, with their costs, by Viterbi on unigrams."""
    size = len(letters)
    spans = [(i, j) for j in range(1, size + 1) for i in range(max(j - LONGEST_WORD, 0), j)]
    folded = letters.lower() if len(letters.lower()) == size else ""
    numbers = lexicon.find([folded[i:j] for i, j in spans])
    least = np.array([SEEN if j - i >= LONG_WORD else LISTED for i, j in spans])
    listed = (lexicon.trust[numbers] >= least).nonzero()[0]
    best, starts = [0.0] + [math.inf] * size, [0] * (size + 1)
    for index, cost in zip(listed.tolist(), lexicon.cost[numbers[listed]].tolist(), strict=True):
        i, j = spans[index]
        if cost < WORD_COST + LETTER_COST * (j - i) and best[i] + cost < best[j]:
            best[j], starts[j] = best[i] + cost, i
    cuts = [size] * (best[size] < math.inf)
    while cuts and cuts[0]:
        cuts.insert(0, starts[cuts[0]])
    return [(letters[i:j], best[j] - best[i]) for i, j in pairwise(cuts)]


def spaced_elisions(text: str, model: Model) -> Iterator[Change]:
    """Close up an elision whose apostrophe stands between spaces: d ' état."""
    if model.style.elisions:
        for match in _SPACED_APOSTROPHE.finditer(text):
            if f"{match[1].lower()}'" in model.style.elisions:
                yield *match.span(), match[1] + match[2]


def misread_hyphens(text: str, model: Model) -> Iterator[Change]:
    """Restore a line-end hyphen that was read as another mark, as Fraktur's is: Regie» rung."""
    if not (marks := model.conventions.hyphens):
        return
    broken = rf"(?<!\w)([^\W\d_]{{2,30}})( ?[{marks}])(?=[ \t]*\r?\n[ \t]*([^\W\d_]{{2,30}}))"
    lexicon = model.lexicon
    for match in re.finditer(broken, text):
        head, _, tail = match.groups()
        numbers = lexicon.find([fold(head + tail), fold(head), fold(tail)])
        whole, *halves = (lexicon.cost[n] if lexicon.trust[n] else math.inf for n in numbers)
        quoted = re.search("[»«]\\w[^»«]*$", text[max(match.start() - 300, 0) : match.end(1)])
        if tail.islower() and (whole < sum(halves) - 4 if quoted else whole <= sum(halves)):
            yield *match.span(2), "-"
