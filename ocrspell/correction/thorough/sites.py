"""Decide for each place in a window what kind of word may start there, and at what cost."""

import re
from typing import NamedTuple

import numpy as np

from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.normalize.typography import PARAGRAPH
from ocrspell.correction.thorough.confusions import points_of
from ocrspell.correction.thorough.constraints import untouchable
from ocrspell.correction.thorough.draft import Draft, Piece
from ocrspell.correction.thorough.fuzzy_search import CAPITAL, SMALL, UPPER, Sites
from ocrspell.correction.thorough.trie import NEVER, STEPS
from ocrspell.correction.thorough.window import PIECE, WORD

REACH = 22  # the characters that one word may cover
# [suspect, starts a word]: the error cost that is allowed at first, and for each further character.
ALLOWANCES = (((5.5, 0.0), (7.0, 1.0)), ((7.0, 1.2), (8.0, 2.0)))
SPACES = " \n\t"
# The costs beyond which a word is suspect: out of context, if it is short, and in its context.
SUSPECT_COST, SHORT_SUSPECT_COST, SURPRISING = 12.0, 7.5, 12.0
SETTLED = 0.97  # the first pass's confidence beyond which a word is not
ODD_MARK = re.compile(r"[^\w\s.,;:'\"()—-]|_")
_SPELT_LIKE_A_NUMBER = re.compile(r"(?:[IliOoSG]|fi){1,2}(?:s|d|th)")  # Is. fid. for 1s. 6d.
_AMOUNT, BESIDE = re.compile(r"[\d£]"), 8  # characters
# A change may be costlier than the draft by this share of the next tokens' cost, which it may save.
ONWARD_SHARE, ONWARD_TOKENS, MAX_ONWARD = 0.4, 2, 6.0
ASIDE = 3.0  # a guess at what a word costs as it was read, beyond the draft's change to it


class Layout(NamedTuple):
    sites: Sites
    fixed: np.ndarray  # for each character: it must stay
    suspect: np.ndarray
    on_draft: np.ndarray  # for each place: one of its pieces starts there
    boundary: np.ndarray  # a piece of what was read starts there


def lay_out(draft: Draft) -> Layout:
    read, size = draft.window.read, len(draft.window.read)
    fixed, suspect = untouchable(draft.window), np.zeros(size + 1, bool)
    for number, piece in enumerate(draft.pieces):
        suspect[piece.start : piece.end] = _is_suspect(draft, number, piece)
    on_draft, boundary = np.zeros((2, size + 1), bool)
    on_draft[draft.window.cuts] = True
    boundary[[*(match.start() for match in PIECE.finditer(read)), size]] = True

    first, stop, cases = np.zeros((3, size + 1), np.int32)
    lost_space, may_end = np.zeros((2, size + 1), bool)
    blocked = np.append(np.flatnonzero(fixed), size)
    next_blocked = blocked[blocked.searchsorted(range(size + 1))].tolist()
    for site, (before, here) in enumerate(zip(PARAGRAPH + read, read + PARAGRAPH, strict=True)):
        may_end[site] = not before.isspace() and (before.isalnum() or not here.isalnum())
        if before in SPACES or site < draft.window.own_pieces.start or here == PARAGRAPH:
            continue
        first[site] = start = site + (here in SPACES)
        opens = before == PARAGRAPH or (here.isalnum() and not before.isalnum())
        lost_space[site] = start == site and not opens
        limit = min(start + REACH, next_blocked[start])
        stop[site] = end = _reach(read, start, limit, suspect, boundary[site])
        if end > start and (suspect[site:end].any() or read[start].isalnum()):
            cases[site] = _cases(read[start:end], suspect[site])
    allowance = np.array(ALLOWANCES)[suspect.astype(int), boundary.astype(int)]
    budget = _budget(draft, boundary)
    allowance, budget = ((costs * STEPS).astype(np.int32) for costs in (allowance, budget))
    sites = Sites(points_of(read), first, lost_space, stop, cases, allowance, may_end, budget)
    return Layout(sites, fixed, suspect, on_draft, boundary)


def _budget(draft: Draft, boundary: np.ndarray) -> np.ndarray:
    """Give the most that a hypothesis may have cost on reaching each place.

    Places inside a word have no budget until a continuation from them is found.
    """
    budget, cuts = np.where(boundary, draft.prefix_costs - ASIDE, -NEVER / STEPS), draft.window.cuts
    totals = np.append(0, draft.decoder.costs.cumsum())
    onward = totals.take(np.add(draft.first_tokens, ONWARD_TOKENS), mode="clip")
    onward = ONWARD_SHARE * (onward - totals[draft.first_tokens])
    budget[cuts] = draft.prefix_costs[cuts] + onward.clip(max=MAX_ONWARD)
    return budget


def _is_suspect(draft: Draft, number: int, piece: Piece) -> bool:
    if piece.changes:
        return any(change.confidence < SETTLED for change in piece.changes)
    read, word = draft.window.read, piece.text.strip()
    if ODD_MARK.search(read, piece.start, piece.end + 1):
        return True
    if not WORD.fullmatch(word):  # marks are in doubt inside a word, or as one
        return word not in ("-", "—", "'s") and (
            read[piece.end : piece.end + 1].isalnum() and piece.text == word
        )
    if _SPELT_LIKE_A_NUMBER.fullmatch(word) and _AMOUNT.search(
        read, max(piece.start - BESIDE, 0), piece.end + BESIDE
    ):
        return True
    cost, trust, _ = draft.dictionary.info(word)
    surprise = draft.totals.item(number + 1, 0) - draft.totals.item(number, 0)
    rare = SUSPECT_COST if len(word) > 2 else SHORT_SUSPECT_COST
    return bool(trust < LISTED or cost > rare or surprise > SURPRISING)


def _reach(read: str, start: int, limit: int, suspect: np.ndarray, whole: bool) -> int:
    """Find how far a word may reach: over one more plausible word, or any suspect ones."""
    spare = int(whole or suspect[start])
    for place in range(start, limit):
        if read[place].isspace() and not (suspect[place] and (whole or suspect[start])):
            if not spare:
                return place
            spare -= 1
    return max(limit, start)


def _cases(text: str, suspect: bool) -> int:
    word = text.split()[0] if text.strip() else text
    capitals = sum(map(str.isupper, text[: max(len(word), 4)]))
    small = not (len(word) > 3 and word.isupper())
    capital = small and (suspect or not text[0].islower())
    return small << SMALL | capital << CAPITAL | (capitals > 1) << UPPER
