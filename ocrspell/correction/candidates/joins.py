"""Find the neighbouring tokens that may be the pieces of one word."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, places, ranges
from ocrspell.correction.candidates.table import LONGEST_RUN, Query, joined, new_candidates
from ocrspell.correction.error_model.look_alikes import LIGATURES
from ocrspell.correction.lexicon import LISTED, Lexicon
from ocrspell.correction.text.letters import BREAK, LOWER
from ocrspell.correction.text.punctuation import INNOCENT, trail_costs
from ocrspell.correction.text.symbols import UNKNOWN
from ocrspell.correction.text.token_kinds import WORD
from ocrspell.correction.text.tokens import GLUE, HYPHEN, LOOSE, NEWLINE, SPACE, Tokens
from ocrspell.correction.vocabulary import RARE, FormTable, Vocabulary

MARGIN = 4.0  # how much costlier than its pieces a joined word may be, before context has its say
DOUBTFUL = 23.5  # two pieces that together cost less are not searched as one damaged word
DOUBTFUL_IN_NOISE = 22.0  # where the words around are damaged: for the pieces as they stand
UNEXPLAINED = 19.0  # nor searched widely, unless one of them alone costs this much
LONGEST_DAMAGED = 16
LOST_LETTER_COST = 6.0
NOISE_REACH, NOISY_WORDS = 30, 2  # so many misread words among so many on each side are noise
MISREAD = 8.0  # a non-word is misread if another reading is this much cheaper
PIECE_COST, DOUBTFUL_PIECE = 2.0, 12.0  # how each further piece moves MARGIN and DOUBTFUL
LINE_END_DOUBT, SPACE_DOUBT = 3.0, 2.0  # pieces parted so are looked at when this much cheaper
NEAR, WIDE, INTACT = range(1, 4)  # how a run is searched; 0 is not at all
_SPACES = re.compile(r"\s+")


class Runs(NamedTuple):
    first: np.ndarray
    last: np.ndarray
    queries: list[Query]
    marks: np.ndarray  # the cost of the punctuation between the pieces
    bounds: np.ndarray
    search: np.ndarray  # how widely to look for the word, if it is not INTACT
    spelled: np.ndarray  # unscored candidates to the words that the pieces spell, by run


class _Found(NamedTuple):
    """Runs of one length, as columns."""

    first: np.ndarray
    last: np.ndarray
    bounds: np.ndarray
    search: np.ndarray
    word: np.ndarray


_NONE = _Found(*np.zeros((5, 0), np.int64))


def find_runs(
    tokens: Tokens, forms: FormTable, words: Vocabulary, changeable: np.ndarray, best: np.ndarray
) -> Runs:
    """Find the runs, given each form's `changeable` and the cost of its `best` reading alone."""
    linked = (tokens.link <= LOOSE) & ~tokens.possessive & changeable[tokens.form]
    linked &= tokens.after(changeable[tokens.form], False)
    # No printer leaves one letter of a word on a line of its own.
    letter = (forms.length == 1)[tokens.form]
    halves = linked & ~((tokens.link >= NEWLINE) & (letter | tokens.after(letter, False)))
    parts = (
        *_whole_pieces(tokens, forms, words, halves, best),
        _with_lost_letter(tokens, forms, words, halves),
        _over_speck(tokens, forms, words, linked),
    )
    found = _Found(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    if not len(found.first):
        none = np.zeros(0)
        return Runs(found.first, found.last, [], none, none, none, joined([]))
    keys, run = grouped(found.first << 32 | found.last)
    first, last = keys >> 32, keys & 0xFFFFFFFF
    bounds, search = np.zeros(len(keys)), np.zeros(len(keys), int)
    np.maximum.at(bounds, run, found.bounds)
    np.maximum.at(search, run, found.search)
    texts = list(_queries(tokens, first, last))
    marks = np.array([cost for _, cost in texts])
    wanted = (found.word != UNKNOWN) & ((search[run] == INTACT) == (found.search == INTACT))
    spelled = new_candidates(run, found.word).compress(wanted)
    return Runs(first, last, [query for query, _ in texts], marks, bounds + marks, search, spelled)


def _whole_pieces(
    tokens: Tokens, forms: FormTable, words: Vocabulary, linked: np.ndarray, best: np.ndarray
) -> Iterator[_Found]:
    """Find the runs that spell a word, and those that look too damaged to be words apart."""
    form, (letters, starts, lengths) = tokens.form, forms.encoded
    trust = words.trust(forms.word)
    broken = ((trust < LISTED) | (forms.cost > RARE) | (forms.length == 1)) & (forms.kind == WORD)
    misread = (best < forms.cost - MISREAD) & (trust == 0) & (forms.case == LOWER)
    noisy = tokens.around(misread[form], NOISE_REACH) >= NOISY_WORDS
    first, nodes = np.arange(len(tokens)), forms.node[form]
    for step in range(1, LONGEST_RUN):
        on = linked[first + step - 1]
        if not len(first := first[on]):
            return
        members = first + np.arange(step + 1)[:, None]
        pieces, links = form[members], tokens.link[members[:-1]]
        nodes, _ = words.lexicon.walk(nodes[on], letters, starts[pieces[-1]], lengths[pieces[-1]])
        cost, damaged = best[pieces].sum(0), broken[pieces].sum(0)
        whole, hyphenated = words.lexicon.word_at(nodes), links[0] == HYPHEN
        # A word that is merely hyphenated is looked for too, so that its halves are left alone.
        exact = (whole != UNKNOWN) & (
            hyphenated | (words.prior(whole) < cost + MARGIN - PIECE_COST * step)
        )
        glued = (links == GLUE).all(0) & (damaged > 0)
        # A letter and a hyphen may be the two strokes of one letter: j-ear.
        glued |= (step == 1) & hyphenated & (lengths[pieces[0]] == 1) & (trust[pieces[1]] > 0)
        doubtful = (damaged >= step) & (cost > DOUBTFUL + DOUBTFUL_PIECE * (step - 1))
        if step == 1:
            dear = forms.cost[pieces].sum(0) > DOUBTFUL_IN_NOISE - LINE_END_DOUBT * (
                links[0] >= NEWLINE
            )
            doubtful |= noisy[first] & dear & ((damaged > 0) | (links[0] != SPACE))
        doubtful &= (step < 3) & (lengths[pieces].sum(0) + step <= LONGEST_DAMAGED + 1)
        hopeless = (damaged > step) | (step == 1) & (best[pieces].max(0) > UNEXPLAINED)
        search = np.where(~exact & (glued | hopeless), WIDE, NEAR) * (doubtful | glued)
        search[exact & (links == HYPHEN).all(0)] = INTACT
        columns = (first, first + step, cost + MARGIN, search, np.where(exact, whole, UNKNOWN))
        yield _Found(*(column[exact | doubtful | glued] for column in columns))
        on = (nodes >= 0) | (damaged >= step)
        first, nodes = first[on], nodes[on]


def _with_lost_letter(
    tokens: Tokens, forms: FormTable, words: Vocabulary, linked: np.ndarray
) -> _Found:
    """Find the pairs whose gap may be a letter or a ligature that was lost, or read as a mark."""
    lexicon, (letters, starts, lengths) = words.lexicon, forms.encoded
    first = places(linked & (forms.node[tokens.form] > 0))
    cost = forms.cost[tokens.form[first]] + forms.cost[tokens.form[first + 1]]
    on = cost > np.where(tokens.link[first] == SPACE, DOUBTFUL_IN_NOISE - SPACE_DOUBT, 0)
    first, cost = first[on], cost[on]
    if not len(first):
        return _NONE
    pair, nodes = _after_one_glyph(lexicon, forms.node[tokens.form[first]])
    first, cost, second = first[pair], cost[pair], tokens.form[first[pair] + 1]
    word = lexicon.word_at(lexicon.walk(nodes, letters, starts[second], lengths[second])[0])
    on = (word != UNKNOWN) & (words.prior(word) + LOST_LETTER_COST < cost + MARGIN / 2)
    return _Found(first[on], first[on] + 1, cost[on] + MARGIN, 0 * first[on], word[on])


def _after_one_glyph(lexicon: Lexicon, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Step down the trie by every letter and ligature, giving (index, node reached)."""
    children = lexicon.first_child[nodes]
    index, reached = ranges(children, lexicon.first_child[nodes + 1] - children)
    letters, starts, lengths = lexicon.encode(LIGATURES)
    each, ligature = np.divmod(np.arange(len(nodes) * len(LIGATURES)), len(LIGATURES))
    ends, _ = lexicon.walk(nodes[each], letters, starts[ligature], lengths[ligature])
    return np.append(index, each[ends >= 0]), np.append(reached, ends[ends >= 0])


def _over_speck(tokens: Tokens, forms: FormTable, words: Vocabulary, linked: np.ndarray) -> _Found:
    """Find the halves of a word with a speck between them, as the edge of a column leaves."""
    form, (letters, starts, lengths) = tokens.form, forms.encoded
    first = places(linked[:-1] & linked[1:] & (lengths[form[1:]] == 1))
    if not len(first):
        return _NONE
    head, tail = form[first], form[first + 2]
    nodes, _ = words.lexicon.walk(forms.node[head], letters, starts[tail], lengths[tail])
    word, cost = words.lexicon.word_at(nodes), forms.cost[head] + forms.cost[tail]
    on = (word != UNKNOWN) & (words.prior(word) < cost - MARGIN) & (lengths[head] > 1)
    return _Found(first[on], first[on] + 2, cost[on] + 3 * MARGIN, 0 * first[on], word[on])


def _queries(tokens: Tokens, first: np.ndarray, last: np.ndarray) -> Iterator[tuple[Query, float]]:
    """Write each run as one string, with the cost of the marks between its pieces."""
    columns = (tokens.form, tokens.start, tokens.end, tokens.link)
    numbers, starts, ends, links = (column.tolist() for column in columns)
    for low, high in zip(first.tolist(), last.tolist(), strict=True):
        lead, text, _, _ = tokens.forms[numbers[low]]
        marks = 0.0
        for token in range(low, high):
            gap = tokens.text[ends[token] : starts[token + 1]]
            if gap != " ":
                gap = BREAK if links[token] == HYPHEN else _plain_gap(gap, links[token])
                marks += trail_costs(gap.strip(BREAK + "\n").replace(" ", ""))[0]
            text += gap + tokens.forms[numbers[token + 1]].core
        yield Query(lead, text.replace("’", "'"), tokens.forms[numbers[high]].trail), marks


def _plain_gap(gap: str, link: int) -> str:
    """Simplify a gap. At a line end its marks are dirt, but an odd one may be a letter."""
    if link >= NEWLINE or (link == SPACE and "-" in gap):
        return gap[0] * (gap[0] not in INNOCENT and not gap[0].isspace()) + "\n"
    return _SPACES.sub(" ", gap)
