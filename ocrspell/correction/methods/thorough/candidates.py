"""The changes worth a thought: offered words fitted to what was read, specks, and punctuation."""

import re
from collections.abc import Iterator
from os.path import commonprefix

import numpy as np

from ocrspell.common.arrays import ranks
from ocrspell.correction.methods.thorough.limits import is_respelling, untouchable
from ocrspell.correction.methods.thorough.offers import REACH, Offers, Word, offers, words_of
from ocrspell.correction.methods.thorough.passes import Passes
from ocrspell.correction.methods.thorough.plain import FOR_THE_MODEL, LINE
from ocrspell.correction.methods.thorough.section import Section
from ocrspell.correction.methods.thorough.slips import STEPS
from ocrspell.correction.methods.thorough.stretch import Change, Stretch
from ocrspell.correction.methods.thorough.wordbook import WORD, Wordbook
from ocrspell.correction.prior.lexicon import LISTED_RARE

FITTED, KEPT = 20, 7  # for each start, by the first guess at the model's cost and by the second
# By how much a change may be dearer than the draft, for a sound and a doubted word. What follows
# can make up for that, by up to ONWARD_SHARE of its own cost.
SLACK, ONWARD_SHARE, ONWARD_CHARACTERS = (0.0, 5.0), 0.4, 10
SPREAD = 9.0  # how much worse than the best at its start
SECOND_WORD = 1.0  # by how much context is taken to make it likelier than its frequency says
UNLISTED, FRAGMENT, SHORT_WORD = 20.0, 12.5, 9.0  # costs of a word, out of context
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|\d\d)|(?<=^Mr)(?=[A-Z])")
_SPECK = re.compile(r"(?<=[ \n])(?:[^\W\d]|[^\w\s]{1,3}|[^\w\s]?[^\W\d]{1,2}[^\w\s]?)(?=[ \n])")
_STRAY_MARK = re.compile(r"(?<=\s)[.,:;'^~*•■_|«»](?=[^\W\d]{2})|(?<=[^\W\d]{2})[.,^~•■_|«»](?=\s)")
_STOP_OR_COMMA = re.compile(r"(?<=[a-z]{3})(?:\.(?=[ \n][a-z])|,(?=[ \n][A-Z]|\f))")


def candidates(stretch: Stretch, passes: Passes, section: Section, book: Wordbook) -> list[Change]:
    """In order, and no two with the same result. The fast method's proposals are among them."""
    fixed, paid = untouchable(stretch), paid_up_to(stretch, passes, section)
    words = words_of(stretch, paid, fixed, book)
    offered = offers(stretch, words, passes, section, book)
    fitted = _fitted(stretch, words, offered, paid, fixed, section, book) if offered else []
    changes = [*_best(stretch, fitted, passes, book), *_spacings(stretch.read, words, book)]
    changes += *_specks(stretch, book), *_marks(stretch)
    allowed = [
        change
        for change in changes
        if change.start in stretch.own and not fixed[change.start : change.end].any()
    ]
    distinct: dict[tuple[int, int, str], Change] = {}
    for change in _without_respellings(stretch.read, [*stretch.proposed, *allowed], book):
        distinct.setdefault(_effect(stretch.read, change), change)
    return sorted(distinct.values(), key=lambda change: change[:3])


def paid_up_to(stretch: Stretch, passes: Passes, section: Section) -> np.ndarray:
    """For each place in what was read, the draft's cost so far by the model and the channel."""
    costs = np.diff(passes.costs_up_to()[stretch.places])
    if stretch.drafted:
        starts, ends, news, _ = zip(*stretch.drafted, strict=True)
        slips = section.slips.costs(news, stretch.read, np.array(starts), np.array(ends))
        for start, end, cost in zip(starts, ends, slips.tolist(), strict=True):
            costs[start:end] += cost / (end - start)
    return np.append(0, costs.cumsum())


def _fitted(
    stretch: Stretch,
    words: list[Word],
    offered: Offers,
    paid: np.ndarray,
    fixed: np.ndarray,
    section: Section,
    book: Wordbook,
) -> list[tuple[Change, float]]:
    """Each word with the spans that it fits, and the most that the model may then ask for it.

    A word ends where one that was read does, or a space and the rest of that one follow it.
    """
    read, size = stretch.read, len(stretch.read)
    # [0] is for a word alone and [1] for one with a second, by the place where the first ends.
    ends, second_costs = np.zeros((2, size + REACH + 1), int), np.zeros((2, size + REACH + 1))
    doubt = np.zeros(size + 1, int)
    for word in words:
        stop = word.trail if word.doubted else word.end
        ends[0, word.end : stop + 1] = range(word.end, stop + 1)
        doubt[word.start] = word.doubted
        for place in range(word.start + read[word.start - 1].isspace(), word.end):
            if cost := book.costs.get(read[place : word.end].lower()):
                ends[1, place], second_costs[1, place] = word.end, cost - SECOND_WORD
    doubt, blocked = np.append(0, doubt.cumsum()), np.append(0, fixed.cumsum())
    onward = paid.take(np.arange(size + 1) + ONWARD_CHARACTERS, mode="clip") - paid

    # What a word may cost, model and channel together, by its kind, length read, and start.
    starts, texts = zip(*offered, strict=True)
    sites, site_of = np.unique(starts, return_inverse=True)
    places = sites + np.arange(REACH + 1)[:, None]
    stops = ends[:, places]
    room = paid[stops] - paid[sites] + ONWARD_SHARE * onward[stops] - second_costs[:, places]
    room += np.where(doubt[stops] > doubt[sites], SLACK[True], SLACK[False])
    room[(stops <= sites) | (blocked[stops] > blocked[sites]) | (places == sites)] = -100

    slips = section.slips.prefix_costs(texts, read, np.array(starts), REACH)
    left = (room * STEPS).astype(np.int16).take(site_of, axis=2) - slips
    guesses = (np.fromiter(offered.values(), float) * STEPS).astype(np.int16)
    kinds, lengths, pairs = np.nonzero((left > guesses) & (slips > 0))
    rooms = left[kinds, lengths, pairs]
    best = ranks(site_of[pairs], guesses[pairs] - rooms) < FITTED
    fitted = []
    for kind, length, pair, own in zip(
        *(column[best].tolist() for column in (kinds, lengths, pairs, rooms / STEPS)), strict=True
    ):
        place = starts[pair] + length
        end = int(ends[kind, place])
        new = f"{texts[pair]} {read[place:end]}" if kind else texts[pair]
        fitted.append((Change(starts[pair], end, new), own))
    return fitted


def _best(
    stretch: Stretch, fitted: list[tuple[Change, float]], passes: Passes, book: Wordbook
) -> list[Change]:
    """By what the model makes of each first word's first token, and a guess for its others."""
    gains = np.zeros(len(fitted))
    starts = np.array([change.start for change, _ in fitted], int)
    places = passes.token_under(stretch.places[starts]).tolist()
    for i, ((change, room), place) in enumerate(zip(fitted, places, strict=True)):
        word = change.new.partition(" ")[0]
        cost, count = passes.opening(
            place, " " * (stretch.read[change.start - 1] in " \n\t") + word
        )
        gains[i] = room - cost - (count > 1) * later_tokens_cost(book.costs.get(word.lower(), 12))
    best = np.zeros(len(stretch.read))
    np.maximum.at(best, starts, gains)
    kept = (gains > np.maximum(best[starts] - SPREAD, 0)) & (ranks(starts, -gains) < KEPT)
    return [fitted[i][0] for i in np.flatnonzero(kept).tolist()]


def later_tokens_cost(word_cost: float) -> float:
    """A guess, from a word's cost out of context, at that of its tokens after the first."""
    return min(max(0.6 * (word_cost - 9), 1.0), 5.0)


def _spacings(read: str, words: list[Word], book: Wordbook) -> Iterator[Change]:
    """Joins and splits that need no list to hold their result, as with names."""
    for left, right in zip(words, words[1:], strict=False):
        head, tail = read[left.start : left.end], read[right.start : right.end]
        alike = tail.islower() or (head + tail).isupper()
        if read[left.end : right.start] in (" ", LINE) and alike and (head + tail).isalpha():
            rare = [book.costs.get(half.lower(), UNLISTED) > FRAGMENT for half in (head, tail)]
            if all(rare) or (any(rare) and (left.doubted and right.doubted or head[0].isupper())):
                yield Change(left.start, right.end, head + tail)
    for word in words:
        text = read[word.start : word.end]
        if word.doubted and (parted := _HUMP.sub(" ", text)) != text:
            yield Change(word.start, word.end, parted)


def _specks(stretch: Stretch, book: Wordbook) -> Iterator[Change]:
    """Each takes a space with it, but never a line end. A word of two letters is no speck."""
    read = stretch.read
    for match in _SPECK.finditer(read):
        start, end = match.span()
        letters = "".join(filter(str.isalpha, match[0])).lower()
        if len(letters) < 2 or book.costs.get(letters, UNLISTED) > SHORT_WORD:
            if read[end] == " ":
                yield Change(start, end + 1, "")
            elif read[start - 1] == " ":
                yield Change(start - 1, end, "")


def _marks(stretch: Stretch) -> Iterator[Change]:
    for match in _STRAY_MARK.finditer(stretch.read):
        if match[0] not in ".," or not match.string[match.start() - 1].isalpha():
            yield Change(*match.span(), "")
    for match in _STOP_OR_COMMA.finditer(stretch.read):
        yield Change(*match.span(), "," if match[0] == "." else ".")
        if match[0] == ".":
            yield Change(*match.span(), "")


def _without_respellings(read: str, changes: list[Change], book: Wordbook) -> list[Change]:
    olds = [read[change.start : change.end] for change in changes]
    facts = book.facts(old for old in olds if len(old) > 3 and WORD.fullmatch(old))
    return [
        change
        for change, old in zip(changes, olds, strict=True)
        if old.translate(FOR_THE_MODEL) != change.new
        and not (
            old in facts and facts[old].trust >= LISTED_RARE and is_respelling(old, change.new)
        )
    ]


def _effect(read: str, change: Change) -> tuple[int, int, str]:
    """The same for changes that give the same text."""
    after = read[change.end : change.end + 4]
    old = (read[change.start : change.end] + after).translate(FOR_THE_MODEL)
    new = change.new + after.translate(FOR_THE_MODEL)
    head = len(commonprefix([old, new]))
    tail = len(commonprefix([old[head:][::-1], new[head:][::-1]]))
    return change.start + head, len(old) - head - tail, new[head : len(new) - tail]
