"""Norvig's spelling corrector (2007): the nearest known word within two edits, then the commonest.

A digit may stand for a letter that it looks like, at no cost.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import places, ranges
from ocrspell.correction.batch import Batch, Resources
from ocrspell.correction.edit import MAX_SUGGESTIONS, Suggestion
from ocrspell.correction.error_model.look_alikes import DIGIT_SHAPES
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.selection import MAX_ALTERNATIVES, Proposal
from ocrspell.correction.text.letters import BREAK, CAPITAL, LOWER, UPPER, fold, with_case
from ocrspell.correction.text.line_breaks import with_layout
from ocrspell.correction.text.symbols import MAX_WORD, UNKNOWN
from ocrspell.correction.text.token_kinds import WORD

MAX_EDITS = 2
CHUNK = 128
_CORRECTABLE = re.compile(rf"(?=.*[^\W\d].*[^\W\d])[\w'’{BREAK}]+")
WORD_INDEX, NODE, PLACE = range(3)
_AS_LETTERS = [
    str.maketrans({digit: letters.lower()[i] for digit, letters in DIGIT_SHAPES.items()})
    for i in (0, -1)
]


class Match(NamedTuple):
    edits: int
    cost: float
    word: str


def nearest_words(batch: Batch) -> dict[int, list[Match]]:
    """Find the nearest known words of each form that is not one."""
    forms, lexicon = batch.forms, batch.words.lexicon
    unknown = [
        i
        for i in places((forms.kind == WORD) & (forms.word >= len(lexicon))).tolist()
        if _CORRECTABLE.fullmatch(core := batch.tokens.forms[i].core)
        # A compound keeps its hyphen over a line end.
        and not (
            BREAK in core and batch.words.trust(batch.words.number(core.lower().split(BREAK))).all()
        )
    ]
    found = matches([forms.folded[i] for i in unknown], _lexicons(batch.resources))
    return dict(zip(unknown, found, strict=True))


def score_by_frequency(
    _batch: Batch, found: list[dict[int, list[Match]]]
) -> dict[int, list[Suggestion]]:
    return {form: ranked(own) for source in found for form, own in source.items()}


def propose_commonest(batch: Batch, scored: dict[int, list[Suggestion]]) -> list[list[Proposal]]:
    """Propose each unknown token's words, with their shares of frequency for probabilities."""
    tokens = batch.tokens
    proposals: list[list[Proposal]] = [[] for _ in batch.texts]
    for token in places(np.isin(tokens.form, list(scored)) & ~batch.protection.protected).tolist():
        section, start, end = (int(c[token]) for c in (tokens.section, tokens.start, tokens.end))
        original, offset = tokens.text[start:end], int(tokens.offsets[section])
        for word, share in scored[tokens.form[token]][: 1 + MAX_ALTERNATIVES]:
            new = with_layout(original, _in_case_of(original, word))
            proposals[section].append(Proposal(start - offset, end - offset, new, share, True))
    return proposals


def suggest(resources: Resources, word: str) -> list[Suggestion]:
    found = ranked(matches([fold(word)], _lexicons(resources))[0]) if word else []
    return [Suggestion(_in_case_of(word, w), round(p, 4)) for w, p in found[:MAX_SUGGESTIONS]]


def matches(words: Sequence[str], lexicons: Sequence[Lexicon]) -> list[list[Match]]:
    """Find the nearest words of each lexicon to each folded word."""
    found: list[list[Match]] = [[] for _ in words]
    for lexicon in lexicons:
        for start in range(0, len(words), CHUNK):
            for index, match in _nearest(words[start : start + CHUNK], lexicon):
                found[start + index].append(match)
    return found


def ranked(found: list[Match]) -> list[Suggestion]:
    """Rank the matches with the fewest edits by their shares of frequency."""
    shares: dict[str, float] = {}
    for edits, cost, word in (ordered := sorted(found)):
        if edits == ordered[0].edits:
            shares.setdefault(word, math.exp(-cost))
    total = sum(shares.values())
    return [Suggestion(word, share / total) for word, share in shares.items()]


def _lexicons(resources: Resources) -> list[Lexicon]:
    return [resources.model.lexicon, *([resources.user.lexicon] if resources.user else [])]


def _nearest(words: Sequence[str], lexicon: Lexicon) -> Iterator[tuple[int, Match]]:
    """Search the trie breadth first. A state is a word, a node and a place in the word."""
    (first, starts, lengths), (second, _, _) = (
        lexicon.encode([word[: MAX_WORD + MAX_EDITS + 1].translate(row) for word in words])
        for row in _AS_LETTERS
    )
    ends = starts + lengths

    def follow(states: np.ndarray, ahead: int = 0) -> np.ndarray:
        """Step down the trie by the letter `ahead` of each state's place, and stay in place."""
        states = states[states[:, PLACE] + ahead < ends[states[:, WORD_INDEX]]]
        at = states[:, PLACE] + ahead
        other = first[at] != second[at]
        letters = np.concatenate((first[at], second[at][other]))
        states = np.concatenate((states, states[other]))
        states[:, NODE] = lexicon.step(states[:, NODE], letters)
        return states[states[:, NODE] >= 0]

    def advanced(states: np.ndarray, by: int = 1) -> np.ndarray:
        return states[states[:, PLACE] + by <= ends[states[:, WORD_INDEX]]] + [0, 0, by]

    states = np.stack((np.arange(len(words)), np.zeros(len(words), np.int64), starts), 1)
    for edits in range(MAX_EDITS + 1):
        reached = [states]
        while len(reached[-1]):
            reached.append(advanced(follow(reached[-1])))
        states = np.concatenate(reached)
        whole = states[states[:, PLACE] == ends[states[:, WORD_INDEX]]]
        numbers = lexicon.word_at(whole[:, NODE])
        index, numbers = whole[numbers != UNKNOWN, WORD_INDEX], numbers[numbers != UNKNOWN]
        columns = (index.tolist(), lexicon.cost[numbers].tolist(), lexicon.spell(numbers))
        yield from ((i, Match(edits, cost, word)) for i, cost, word in zip(*columns, strict=True))
        states = states[~np.isin(states[:, WORD_INDEX], index)]
        if edits < MAX_EDITS:
            nodes = states[:, NODE]
            parents, children = ranges(
                lexicon.first_child[nodes],
                lexicon.first_child[nodes + 1] - lexicon.first_child[nodes],
            )
            inserted = states[parents]
            inserted[:, NODE] = children
            swapped = advanced(follow(follow(states, 1)), 2)
            states = np.concatenate((inserted, advanced(inserted), advanced(states), swapped))


def _in_case_of(original: str, word: str) -> str:
    capitals = sum(map(str.isupper, original))
    shouting = capitals > 1 and 2 * capitals > sum(map(str.isalpha, original))
    return with_case(word, UPPER if shouting else CAPITAL if original[:1].isupper() else LOWER)
