"""Dirt and column rules that were read as tokens of their own, in text that is noisy anyway.

Removing one is no reading of anything, so specks have features and a classifier of their own.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import places, sums_by_key
from ocrspell.correction.candidates.rewriting import Rewrite
from ocrspell.correction.candidates.table import joined, new_candidates
from ocrspell.correction.classifier.features import soft
from ocrspell.correction.classifier.section_features import SURE, Features, SectionStats
from ocrspell.correction.text.letters import LOWER
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.symbols import EDGE, PAUSE, STOP
from ocrspell.correction.text.token_kinds import PROTECTED, WORD
from ocrspell.correction.text.tokens import NEW_BLOCK, Tokens

MIN_NOISE = 0.004  # the share of a section's tokens that must surely be wrong
SHORTEST_LINE = 12  # characters: in a shorter line, a lone letter is as likely a label
STRAY_MARKS = "^~¡¦"  # which are not tokens
KINDS = {
    "I": "I",
    "a": "aA",
    "one": "1",
    "thin": "ijl",
    "tall": "tfrJ",
    "bar": "|!",
    "mark": STRAY_MARKS,
}
_STRAY_MARK = lazy(rf"[{STRAY_MARKS[::-1]}](?<!\S.)(?!\S)")


class Site(NamedTuple):
    token: int  # or for a mark, a token beside it
    place: int  # in the tokens' text
    opens_line: bool
    ends_line: bool
    line_length: int


class Specks(NamedTuple):
    removals: list[Rewrite]
    features: Features


def find_specks(
    stats: SectionStats, candidates: np.ndarray, gains: np.ndarray, protected: np.ndarray
) -> Specks | None:
    """`candidates` are the other changes, among the best of which each removal is weighed."""
    tokens, forms = stats.lattice.tokens, stats.lattice.forms
    sure = np.bincount(tokens.section, stats.damage > SURE)
    noisy = (sure >= MIN_NOISE * np.bincount(tokens.section))[tokens.section] & ~protected
    lone = places(noisy & ((forms.length == 1) & (forms.kind != PROTECTED))[tokens.form])
    sites = [site for site in _sites(tokens, lone, noisy) if site]
    if not sites:
        return None
    return Specks(
        [_removal(tokens, site) for site in sites], _describe(sites, stats, candidates, gains)
    )


def _sites(tokens: Tokens, lone: np.ndarray, noisy: np.ndarray) -> Iterator[Site | None]:
    text = tokens.text
    for token, place in zip(lone.tolist(), tokens.start[lone].tolist(), strict=True):
        # Any other capital may be an initial or a label, and any other figure a number.
        initial = text[place] == "J" and text[place + 1 : place + 3].lstrip()[:1].isupper()
        if (text[place].islower() or text[place] in "IJ1|!") and not initial:
            yield _site(text, token, place)
    if any(mark in text for mark in STRAY_MARKS):
        for match in _STRAY_MARK.finditer(text):
            site = _site(text, 0, match.start())
            if site and (site.opens_line or site.ends_line):
                token = int(tokens.start.searchsorted(site.place)) - site.ends_line
                if 0 <= token < len(tokens) and noisy[token] and _one_section(tokens, token, site):
                    yield site._replace(token=token)


def _one_section(tokens: Tokens, token: int, site: Site) -> bool:
    return bool(tokens.offsets.searchsorted(site.place, "right") - 1 == tokens.section[token])


def _site(text: str, token: int, place: int) -> Site | None:
    """None unless the character stands alone, one space from the words of a line."""
    low, high = max(place - 100, 0), place + 100
    before = text[low:place].rpartition("\n")[2].rpartition("\f")[2].lstrip(" ")
    after = text[place + 1 : high].partition("\n")[0].partition("\f")[0].rstrip(" \r")
    spaced = all(
        not side or (side[0] == " " and side[1:2].strip()) for side in (before[::-1], after)
    )
    if not spaced or len(before) + len(after) < SHORTEST_LINE:
        return None
    if before and after and text[place] in "aI":  # nearly always words, and very common
        return None
    return Site(token, place, not before, not after, len(before) + len(after))


def _removal(tokens: Tokens, site: Site) -> Rewrite:
    """With one of the spaces beside it."""
    section = int(tokens.section[site.token])
    start = site.place - (not site.opens_line) - int(tokens.offsets[section])
    return Rewrite(section, start, start + 2, "")


def _describe(
    sites: list[Site], stats: SectionStats, candidates: np.ndarray, gains: np.ndarray
) -> Features:
    lattice, tokens = stats.lattice, stats.lattice.tokens
    token, place, opens, ends, length = (np.array(c, int) for c in zip(*sites, strict=True))
    characters = [tokens.text[site.place] for site in sites]
    real, gone = tokens.start.take(token) == place, new_candidates(token)
    every, earlier = (
        joined([gone, candidates]),
        np.concatenate((np.full(len(gone), -np.inf), gains)),
    )
    gain, fit, kept_fit = lattice.in_context(every, earlier, lattice.words.model.context_costs)
    own = slice(len(gone))
    features = {name: np.array([c in kind for c in characters]) for name, kind in KINDS.items()}
    features |= {
        "capital": np.array([c.isupper() for c in characters]),
        "opens line": opens,
        "ends line": ends,
        "line length": np.log(np.minimum(length, 80)),
        "gain": soft(gain[own] + lattice.words.spelling(lattice.kept["words"][token, 0])) * real,
        "fit": soft(fit.cost[own], 10) * real,
        "n-gram": fit.found[own, 0] * real,
        "kept n-gram": kept_fit.found[own, 0] * real,
        "kept n-gram after": kept_fit.found[own, 1] * real,
        "damage": stats.damage.take(token) * real,
    }
    fixes: np.ndarray = np.zeros(len(tokens))
    np.maximum.at(fixes, candidates["first"], gains)
    np.maximum.at(fixes, candidates["last"], gains)
    features["rival gain"] = soft(fixes.take(token)) * real
    unlikely = ~features["a"] * np.where(features["I"], 0.5, 1)
    section = tokens.section.take(token)
    lines = np.bincount(tokens.section, tokens.ends_line).take(section)
    edge = section * 4 + opens + 2 * ends
    for name, keys in (("specks", edge), ("same specks", edge << 21 | list(map(ord, characters)))):
        others = sums_by_key(keys, unlikely, keys) - unlikely
        features[name] = np.log((others + 0.3) / (lines + 3)) * (opens | ends)
    return features | _neighbours(stats, token) | stats.describe(gone)


def _neighbours(stats: SectionStats, token: np.ndarray) -> Features:
    tokens, forms, words = stats.lattice.tokens, stats.lattice.forms, stats.lattice.words
    traits = {
        "capital": forms.case != LOWER,
        "number": forms.kind != WORD,
        "unknown": words.trust(forms.word) == 0,
        "letter": forms.length == 1,
        "cost": np.log1p(forms.cost),
        "hyphen": np.array([form.trail == "-" for form in tokens.forms]),
    }
    mark = tokens.before(tokens.mark, EDGE)[token]
    features = {
        "after stop": (mark == STOP) | (mark == EDGE),
        "after pause": mark == PAUSE,
        "ends block": tokens.link[token] == NEW_BLOCK,
    }
    for name, trait in traits.items():
        features[f"{name} before"] = tokens.before(trait[tokens.form], False)[token]
        features[f"{name} after"] = tokens.after(trait[tokens.form], False)[token]
    return features
