"""Norvig's method: of the known words within two edits, the nearest, then the commonest."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ocrspell.common.arrays import ranges
from ocrspell.correction.candidates.user_words import UserWords
from ocrspell.correction.edit import MAX_SUGGESTIONS, Suggestion
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.model import Model
from ocrspell.correction.selection import MAX_ALTERNATIVES, Proposal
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
from ocrspell.correction.text.symbols import MAX_WORD, UNKNOWN
from ocrspell.correction.text.token_kinds import WORD
from ocrspell.correction.text.tokens import HYPHEN, Tokens, tokenize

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


class NorvigMethod:
    default_confidence = 0.0

    def __init__(self, model: Model, user: UserWords | None = None) -> None:
        self.style, self.lexicon = model.style, model.lexicon
        self.lexicons = [model.lexicon, *([user.lexicon] if user else [])]
        self.own = set(user.entries) if user else set()

    def propose(self, sections: Sequence[str]) -> list[list[Proposal]]:
        tokens = tokenize(sections, self.style)
        folded = [fold(form.core) for form in tokens.forms]
        unknown = self._unknown_forms(tokens, folded)
        ranked = suggestions([folded[i] for i in unknown], self.lexicons)
        wrong = np.isin(tokens.form, unknown) & ~self._halves(tokens, folded)
        return _proposals(tokens, wrong, dict(zip(unknown, ranked, strict=True)))

    def suggest(self, word: str) -> list[Suggestion]:
        ranked = suggestions([fold(word)], self.lexicons)[0] if word else []
        return [Suggestion(in_case_of(word, w), round(p, 4)) for w, p in ranked[:MAX_SUGGESTIONS]]

    def _unknown_forms(self, tokens: Tokens, folded: list[str]) -> list[int]:
        return [
            i
            for i in np.flatnonzero(self.lexicon.find(folded) == UNKNOWN).tolist()
            if tokens.forms[i].kind == WORD
            and folded[i] not in self.own
            and _CORRECTABLE.fullmatch(core := tokens.forms[i].core)
            and not (BREAK in core and self._all_known(core.lower().split(BREAK)))
        ]

    def _all_known(self, words: list[str]) -> bool:
        return self.own.issuperset(words) or UNKNOWN not in self.lexicon.find(words)

    def _halves(self, tokens: Tokens, folded: list[str]) -> np.ndarray:
        """Marks the tokens that make a known word with the one across a hyphen."""
        heads = np.flatnonzero(tokens.link == HYPHEN)
        wholes = [folded[tokens.form[i]] + folded[tokens.form[i + 1]] for i in heads]
        heads = heads[self.lexicon.find(wholes) != UNKNOWN]
        return np.isin(np.arange(len(tokens)), (heads, heads + 1))


def _proposals(
    tokens: Tokens, wrong: np.ndarray, ranked: dict[int, list[Suggestion]]
) -> list[list[Proposal]]:
    proposals: list[list[Proposal]] = [[] for _ in tokens.offsets]
    for token in np.flatnonzero(wrong).tolist():
        section, start, end = (int(c[token]) for c in (tokens.section, tokens.start, tokens.end))
        original, offset = tokens.text[start:end], int(tokens.offsets[section])
        for word, share in ranked[tokens.form[token]][: 1 + MAX_ALTERNATIVES]:
            replacement = with_layout(original, in_case_of(original, word))
            proposals[section].append(
                Proposal(start - offset, end - offset, replacement, share, True)
            )
    return proposals
