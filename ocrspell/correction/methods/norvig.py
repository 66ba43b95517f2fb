"""Norvig's method: of the known words within two edits, the nearest, then the commonest."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ocrspell.common.arrays import ranges
from ocrspell.correction.choice.proposals import Proposal
from ocrspell.correction.edit import Suggestion
from ocrspell.correction.prior.lexicon import Lexicon
from ocrspell.correction.text.letters import (
    BREAK,
    CAPITAL,
    DIGIT_LOOK_ALIKES,
    LOWER,
    UPPER,
    fold,
    with_case,
)
from ocrspell.correction.text.line_breaks import with_layout
from ocrspell.correction.text.protection import WORD
from ocrspell.correction.text.symbols import MAX_WORD, UNKNOWN
from ocrspell.correction.text.tokens import HYPHEN, Style, tokenize

MAX_EDITS = 2
CHUNK = 128
_CORRECTABLE = re.compile(rf"(?=.*[^\W\d].*[^\W\d])[\w'’{BREAK}]+")
WORD_INDEX, NODE, PLACE = range(3)


def suggestions(words: Sequence[str], lexicons: Sequence[Lexicon]) -> list[list[Suggestion]]:
    """For each folded word its nearest known words, commonest first, with their shares."""
    found: list[list[tuple[int, float, str]]] = [[] for _ in words]
    for lexicon in lexicons:
        for start in range(0, len(words), CHUNK):
            for index, edits, cost, word in _nearest(words[start : start + CHUNK], lexicon):
                found[start + index].append((edits, cost, word))
    return [_ranked(candidates) for candidates in found]


def _ranked(candidates: list[tuple[int, float, str]]) -> list[Suggestion]:
    fewest = min(candidates, default=(0,))[0]
    shares: dict[str, float] = {}
    for edits, cost, word in sorted(candidates):
        if edits == fewest:
            shares.setdefault(word, float(np.exp(-cost)))
    total = sum(shares.values())
    return [Suggestion(word, share / total) for word, share in shares.items()]


def _nearest(words: Sequence[str], lexicon: Lexicon) -> Iterator[tuple[int, int, float, str]]:
    """(index, edits, cost, word). A state is a word, a node of the trie and a place in the word."""
    (first, starts, lengths), (second, _, _) = (
        lexicon.encode([word[: MAX_WORD + MAX_EDITS + 1].translate(row) for word in words])
        for row in DIGIT_LOOK_ALIKES
    )
    ends = starts + lengths

    def follow(states: np.ndarray, ahead: int = 0) -> np.ndarray:
        """Step down the trie by the letter `ahead` of each state's place, and stay in place."""
        states = states[states[:, PLACE] + ahead < ends[states[:, WORD_INDEX]]]
        places = states[:, PLACE] + ahead
        other = first[places] != second[places]
        letters = np.concatenate((first[places], second[places][other]))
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
        yield from ((i, edits, cost, word) for i, cost, word in zip(*columns, strict=True))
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


def in_case_of(original: str, word: str) -> str:
    capitals = sum(map(str.isupper, original))
    shouting = capitals > 1 and 2 * capitals > sum(map(str.isalpha, original))
    return with_case(word, UPPER if shouting else CAPITAL if original[:1].isupper() else LOWER)


def propose(
    sections: Sequence[str], style: Style, lexicons: Sequence[Lexicon], protected: set[str]
) -> list[list[Proposal]]:
    tokens = tokenize(sections, style)
    folded = [fold(form.core) for form in tokens.forms]

    def known(words: list[str]) -> bool:
        return all(word in protected for word in words) or UNKNOWN not in lexicons[0].find(words)

    unknown = [
        i
        for i in np.flatnonzero(lexicons[0].find(folded) == UNKNOWN).tolist()
        if tokens.forms[i].kind == WORD
        and folded[i] not in protected
        and _CORRECTABLE.fullmatch(core := tokens.forms[i].core)
        and not (BREAK in core and known(core.lower().split(BREAK)))
    ]
    best = dict(zip(unknown, suggestions([folded[i] for i in unknown], lexicons), strict=True))
    halves = np.flatnonzero(tokens.link == HYPHEN)
    joined = [folded[tokens.form[i]] + folded[tokens.form[i + 1]] for i in halves]
    halves = halves[lexicons[0].find(joined) != UNKNOWN]
    wrong = np.setdiff1d(np.flatnonzero(np.isin(tokens.form, unknown)), (halves, halves + 1))
    proposals: list[list[Proposal]] = [[] for _ in sections]
    for token in wrong.tolist():
        section, start, end = (int(c[token]) for c in (tokens.section, tokens.start, tokens.end))
        original, offset = tokens.text[start:end], int(tokens.offsets[section])
        for word, share in best[tokens.form[token]][:5]:
            replacement = with_layout(original, in_case_of(original, word))
            proposals[section].append(
                Proposal(start - offset, end - offset, replacement, share, True)
            )
    return proposals
