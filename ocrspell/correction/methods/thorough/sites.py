"""Say for each place in a stretch what kind of word may start there, and what it may cost."""

import re
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough.draft import Draft, Piece
from ocrspell.correction.methods.thorough.likeness import CAPITAL, SMALL, UPPER, Sites
from ocrspell.correction.methods.thorough.limits import untouchable
from ocrspell.correction.methods.thorough.plain import PARAGRAPH
from ocrspell.correction.methods.thorough.slips import points_of
from ocrspell.correction.methods.thorough.stretch import PIECE, WORD
from ocrspell.correction.methods.thorough.trie import NEVER, STEPS
from ocrspell.correction.prior.lexicon import LISTED

REACH = 22  # the characters that one word may cover
# [in doubt, at the start of a word]: what its first slips may cost, and how much more a character.
ALLOWANCES = (((5.5, 0.0), (7.0, 1.0)), ((7.0, 1.2), (8.0, 2.0)))
SPACES = " \n\t"
RARE, RARE_IF_SHORT, SURPRISING = 12.0, 7.5, 12.0  # costs beyond which a word is doubted
SETTLED = 0.97  # the fast method's confidence beyond which a word is not
ODD_MARK = re.compile(r"[^\w\s.,;:'\"()—-]|_")
_SPELT_LIKE_A_NUMBER = re.compile(r"(?:[IliOoSG]|fi){1,2}(?:s|d|th)")  # Is. fid. for 1s. 6d.
_AMOUNT, BESIDE = re.compile(r"[\d£]"), 8  # characters
# A change may be dearer than the draft by this share of the next tokens' cost, which it may save.
ONWARD_SHARE, ONWARD_TOKENS, MOST_ONWARD = 0.4, 2, 6.0
ASIDE = 3.0  # a guess at what a word costs as it was read, beyond the draft's change to it


class Layout(NamedTuple):
    sites: Sites
    fixed: np.ndarray  # for each character: it must stay
    doubted: np.ndarray
    on_draft: np.ndarray  # for each place: one of its pieces starts there
    boundary: np.ndarray  # a piece of what was read starts there


def lay_out(draft: Draft) -> Layout:
    read, size = draft.stretch.read, len(draft.stretch.read)
    fixed, doubted = untouchable(draft.stretch), np.zeros(size + 1, bool)
    for number, piece in enumerate(draft.pieces):
        doubted[piece.start : piece.end] = _is_doubted(draft, number, piece)
    on_draft, boundary = np.zeros((2, size + 1), bool)
    on_draft[draft.stretch.cuts] = True
    boundary[[*(match.start() for match in PIECE.finditer(read)), size]] = True

    first, stop, cases = np.zeros((3, size + 1), np.int32)
    lost_space, may_end = np.zeros((2, size + 1), bool)
    blocked = np.append(np.flatnonzero(fixed), size)
    next_blocked = blocked[blocked.searchsorted(range(size + 1))].tolist()
    for site, (before, here) in enumerate(zip(PARAGRAPH + read, read + PARAGRAPH, strict=True)):
        may_end[site] = not before.isspace() and (before.isalnum() or not here.isalnum())
        if before in SPACES or site < draft.stretch.own_pieces.start or here == PARAGRAPH:
            continue
        first[site] = start = site + (here in SPACES)
        opens = before == PARAGRAPH or (here.isalnum() and not before.isalnum())
        lost_space[site] = start == site and not opens
        limit = min(start + REACH, next_blocked[start])
        stop[site] = end = _reach(read, start, limit, doubted, boundary[site])
        if end > start and (doubted[site:end].any() or read[start].isalnum()):
            cases[site] = _cases(read[start:end], doubted[site])
    allowance = np.array(ALLOWANCES)[doubted.astype(int), boundary.astype(int)]
    worth = _worth(draft, boundary)
    allowance, worth = ((costs * STEPS).astype(np.int32) for costs in (allowance, worth))
    sites = Sites(points_of(read), first, lost_space, stop, cases, allowance, may_end, worth)
    return Layout(sites, fixed, doubted, on_draft, boundary)


def _worth(draft: Draft, boundary: np.ndarray) -> np.ndarray:
    """Places inside a word have none until a way on from them is found."""
    worth, cuts = np.where(boundary, draft.paid - ASIDE, -NEVER / STEPS), draft.stretch.cuts
    totals = np.append(0, draft.passes.costs.cumsum())
    onward = totals.take(np.add(draft.first_tokens, ONWARD_TOKENS), mode="clip")
    onward = ONWARD_SHARE * (onward - totals[draft.first_tokens])
    worth[cuts] = draft.paid[cuts] + onward.clip(max=MOST_ONWARD)
    return worth


def _is_doubted(draft: Draft, number: int, piece: Piece) -> bool:
    if piece.changes:
        return any(not c.fast or c.fast.probability < SETTLED for c in piece.changes)
    read, word = draft.stretch.read, piece.text.strip()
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
    cost, trust, _ = draft.book.fact(word)
    surprise = draft.totals.item(number + 1, 0) - draft.totals.item(number, 0)
    rare = RARE if len(word) > 2 else RARE_IF_SHORT
    return bool(trust < LISTED or cost > rare or surprise > SURPRISING)


def _reach(read: str, start: int, limit: int, doubted: np.ndarray, whole: bool) -> int:
    """A word may take in one sound word beyond its own, or any number of doubted ones."""
    spare = int(whole or doubted[start])
    for place in range(start, limit):
        if read[place].isspace() and not (doubted[place] and (whole or doubted[start])):
            if not spare:
                return place
            spare -= 1
    return max(limit, start)


def _cases(text: str, doubted: bool) -> int:
    word = text.split()[0] if text.strip() else text
    capitals = sum(map(str.isupper, text[: max(len(word), 4)]))
    small = not (len(word) > 3 and word.isupper())
    capital = small and (doubted or not text[0].islower())
    return small << SMALL | capital << CAPITAL | (capitals > 1) << UPPER
