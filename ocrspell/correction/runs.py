"""Find the neighbouring tokens that may be the pieces of one word."""

import re
from typing import NamedTuple

import numpy as np

from ocrspell.correction.arcs import LONGEST_RUN, Query
from ocrspell.correction.letters import BREAK
from ocrspell.correction.lexicon import LISTED, UNKNOWN
from ocrspell.correction.marks import trail_costs
from ocrspell.correction.protection import WORD
from ocrspell.correction.tokens import GLUE, HYPHEN, NEWLINE, Tokens
from ocrspell.correction.words import RARE, FormTable, Words

MARGIN = 4.0  # how much dearer than its pieces a joined word may be, before context has its say
DOUBTFUL = 23.5  # two pieces that together cost less are not searched as one damaged word
UNEXPLAINED = 19.0  # nor searched widely, unless one of them alone costs this much
LONGEST_DAMAGED = 16


class Runs(NamedTuple):
    first: np.ndarray
    last: np.ndarray
    queries: list[Query]
    marks: np.ndarray  # the cost of the punctuation between the pieces
    bounds: np.ndarray
    badly_damaged: np.ndarray


def find_runs(
    tokens: Tokens, forms: FormTable, words: Words, changeable: np.ndarray, best: np.ndarray
) -> Runs:
    """`changeable` and `best`, the cost of the best reading alone, are given for each form."""
    form, (letters, starts, lengths) = tokens.form, forms.encoded
    linked = (tokens.link <= NEWLINE) & ~tokens.possessive & changeable[form]
    linked &= tokens.after(changeable[form], False)
    broken = (words.trust(forms.word) < LISTED) | (forms.cost > RARE) | (forms.length == 1)
    broken &= forms.kind == WORD
    first, nodes, found = np.arange(len(tokens)), forms.node[form], []
    for step in range(1, LONGEST_RUN):
        on = linked[first + step - 1]
        first = first[on]
        places = first + np.arange(step + 1)[:, None]
        pieces, links = form[places], tokens.link[places[:-1]]
        nodes, _ = words.lexicon.walk(nodes[on], letters, starts[pieces[-1]], lengths[pieces[-1]])
        cost, damaged = best[pieces].sum(0), broken[pieces].sum(0)
        whole, hyphenated = words.lexicon.word_at(nodes), links[0] == HYPHEN
        # A word that is merely hyphenated is looked for too, so that its halves are left alone.
        exact = (whole != UNKNOWN) & (hyphenated | (words.prior(whole) < cost + MARGIN - 2 * step))
        # A hyphen beside a scrap of a word may be as stray as any other mark.
        scrap = (
            (step == 1)
            & hyphenated
            & (lengths[pieces].min(0) < 5)
            & (forms.cost[pieces].max(0) > UNEXPLAINED - 3)
        )
        glued = (scrap | (links == GLUE).all(0)) & (damaged > 0)
        doubtful = (damaged >= step) & (cost > DOUBTFUL + 12 * (step - 1))
        doubtful &= (step < 3) & (lengths[pieces].sum(0) + step <= LONGEST_DAMAGED + 1)
        hopeless = (damaged > step) | (step == 1) & (best[pieces].max(0) > UNEXPLAINED)
        bounds = cost + MARGIN + 20 * (exact & hyphenated) + 6 * scrap
        columns = (first, first + step, bounds, ~exact & (glued | hopeless))
        found.append([column[exact | doubtful | glued] for column in columns])
        on = (nodes >= 0) | (damaged >= step)
        first, nodes = first[on], nodes[on]
    first, last, bounds, badly_damaged = (np.concatenate(c) for c in zip(*found, strict=True))
    texts = [_query(tokens, a, b) for a, b in zip(first.tolist(), last.tolist(), strict=True)]
    marks = np.array([cost for _, cost in texts])
    return Runs(first, last, [query for query, _ in texts], marks, bounds + marks, badly_damaged)


def _query(tokens: Tokens, first: int, last: int) -> tuple[Query, float]:
    forms = [tokens.forms[number] for number in tokens.form[first : last + 1].tolist()]
    text, marks = forms[0].core, 0.0
    for token, form in enumerate(forms[1:], first):
        gap = tokens.text[tokens.end[token] : tokens.start[token + 1]]
        if tokens.link[token] == HYPHEN:
            gap = BREAK
        elif gap != " ":
            gap = re.sub(r"\s+", " ", gap)
            marks += trail_costs(gap.replace(" ", ""))[0]
        text += gap + form.core
    return Query(forms[0].lead, text.replace("’", "'"), forms[-1].trail), marks
