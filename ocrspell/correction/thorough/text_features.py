"""The classifier's features that do not need the neural language model."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from os.path import commonprefix

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.common.arrays import logit
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.normalize.typography import FOR_THE_MODEL, LINE, PARAGRAPH
from ocrspell.correction.thorough.dictionary import Dictionary, WordInfo
from ocrspell.correction.thorough.section import Section
from ocrspell.correction.thorough.sites import ODD_MARK
from ocrspell.correction.thorough.window import WORD, Replacement, Window

NEAR, NEIGHBOURHOOD = 12, 140  # characters
PHRASE = 30  # characters that surely hold two words
MIN_CONFIDENCE = 0.005  # stands for that of a change which the first pass did not propose
_TITLE = re.compile(r"\b(?:M[a-z]{1,5}\.|Mrs?|Miss|Dr\.?|Sir|Rev\.?|[A-Z]\.?)\s$")
_NO_WORD = WordInfo(0.0, LISTED, 0.0)
_WIDTHS = {
    character: width
    for characters, width in (
        (" \n.,:;'!|-", 0.4),
        ("ijlftrIJ1()[]", 0.6),
        ("mw", 1.5),
        ("MW", 1.9),
    )
    for character in characters
}


def of_the_text(
    window: Window,
    best: Window,
    changes: Sequence[Replacement],
    section: Section,
    dictionary: Dictionary,
) -> Features:
    """Compute the replacements' features. `best` has the best path for its draft."""
    infos = dictionary.infos(WORD.findall(" ".join([window.read, *(c.new for c in changes)])))
    return (
        columns([_looks(window.read, change) for change in changes])
        | columns([_words(window.read, change, infos, section) for change in changes])
        | columns([_ink(window.read[c.start : c.end], c.new) for c in changes])
        | _by_first_pass(window, changes)
        | _by_error_model(window, changes, section)
        | _by_ngrams(best, changes, dictionary)
        | columns([_echoes(window, change, section) for change in changes])
        | _surroundings(window, best, changes, infos, section)
    )


def spans_of(changes: Sequence[Replacement]) -> tuple[np.ndarray, np.ndarray]:
    return np.array([c.start for c in changes], int), np.array([c.end for c in changes], int)


def columns(rows: list[dict[str, float]]) -> Features:
    table = np.array([list(row.values()) for row in rows], float)
    return dict(zip(rows[0], table.T, strict=True))


def _looks(read: str, change: Replacement) -> dict[str, float]:
    start, end, new, _ = change
    old, before, after = read[start:end], read[start - 1], read[end : end + 1] or PARAGRAPH
    old_letters, new_letters = ("".join(filter(str.isalnum, text)) for text in (old, new))
    edits = Levenshtein.distance(old.translate(FOR_THE_MODEL), new)
    shared = len(commonprefix([old, new]))
    previous = read[max(start - 4, 0) : start].rstrip(" \n\t\"'(")[-1:]
    return {
        "length": min(len(old), 16),
        "short": len(old_letters) <= 2,
        "growth": len(new_letters) - len(old_letters),
        "edits": min(edits, 8),
        "share edited": edits / max(len(old), len(new)),
        "removal": not new,
        "same letters": old_letters == new_letters,
        "only case": old != new and old.lower() == new.lower(),
        "tall i": old[0] in "Il1" and new[:1] in ("i", "I") and old[1:] == new[1:],
        "only marks": WORD.findall(old) == WORD.findall(new),
        "only ending": shared >= max(min(len(old), len(new)) - 1, 3),
        "plural": old + "s" == new or new + "s" == old,
        "same start": shared > 0,
        "lost start": len(new) > len(old) and new.endswith(old),
        "digits": min(sum(map(str.isdigit, old)), 3),
        "number": old_letters.isdigit(),
        "odd marks": bool(ODD_MARK.search(old)),
        "not ascii": not old.isascii(),
        "hyphen": "-" in old,
        "apostrophe": "'" in old or after == "'" or before == "'",
        "takes a mark": not old[-1].isalnum() or not old[0].isalnum(),
        "takes a stop": old[-1] in ".,;:",
        "leaves odd marks": bool(ODD_MARK.search(before + after)),
        "capital": old[0].isupper(),
        "capitals": len(old_letters) > 1 and old.isupper(),
        "mixed case": old[1:] != old[1:].lower() and not old.isupper(),
        "new capitals": len(new_letters) > 1 and new.isupper(),
        "new digits": any(map(str.isdigit, new)),
        "new spaces": max(min(new.count(" ") - len(old.split()) + 1, 2), -2),
        "new capital": new[:1].isupper(),
        "opens sentence": previous in ".!?\f",
        "after a title": bool(_TITLE.search(read, max(start - 8, 0), start)),
        "before a capital": read[end : end + 3].lstrip(" \n.,")[:1].isupper(),
        "opens line": before in (LINE, PARAGRAPH),
        "ends line": after in (LINE, PARAGRAPH),
        "ends paragraph": after == PARAGRAPH or before == PARAGRAPH,
        "spans lines": LINE in old,
        "before a stop": after == ".",
        "by a hyphen": "-" in (before, after),
        "joined on": before.isalnum() or after.isalnum(),
    }


def _ink(old: str, new: str) -> dict[str, float]:
    """Compare the words' widths and outlines, which an engine seldom gets wrong."""
    width, tall, deep = (b - a for a, b in zip(_outline(old), _outline(new), strict=True))
    steps = Levenshtein.editops(old.translate(FOR_THE_MODEL), new)
    lost, dropped = (sum(step.tag == tag for step in steps) for tag in ("insert", "delete"))
    swapped = "".join(old[s.src_pos] + new[s.dest_pos] for s in steps if s.tag == "replace")
    return {
        "wider": min(max(width, -4), 4),
        "other width": min(abs(width), 4),
        "taller": min(max(tall, -2), 2),
        "deeper": min(max(deep, -2), 2),
        "lost letters": min(lost, 3),
        "dropped letters": min(dropped, 3),
        "only vowels": not (lost or dropped or swapped.strip("aeiouy")),
        "same end": old[-1:] == new[-1:],
    }


def _outline(text: str) -> tuple[float, int, int]:
    """Its width in small letters, and how many of its characters rise and how many descend."""
    return (
        sum(_WIDTHS.get(c, 1.4 if c.isupper() else 1.0) for c in text),
        sum(c.isupper() or c.isdigit() or c in "bdfhklt!?|/\\()[]" for c in text),
        sum(c in "gjpqy" for c in text),
    )


def _words(
    read: str, change: Replacement, infos: dict[str, WordInfo], section: Section
) -> dict[str, float]:
    olds, news = WORD.findall(read, change.start, change.end), WORD.findall(change.new)
    olds, news = [w for w in olds if w not in news], [w for w in news if w not in olds]
    old, new = (
        max(words, key=lambda w: infos.get(w, _NO_WORD), default="") for words in (olds, news)
    )
    was, now = infos.get(old, _NO_WORD), infos.get(new, _NO_WORD)
    drafted = section.draft_counts[new.lower()]
    return {
        "old words": min(len(olds), 3),
        "new words": min(len(news), 3),
        "old cost": min(was.cost, 30),
        "old cost a letter": (was.cost - 8) / (len(old) + 1) * (was.trust == 0),
        "old over new": min(was.cost, 30) - min(now.cost, 25),
        "least old cost": min([20, *(infos.get(word, _NO_WORD).cost for word in olds)]),
        "old unknown": was.trust == 0,
        "old trust": was.trust,
        "old name": was.capital,
        "new cost": min(now.cost, 25),
        "new trust": now.trust,
        "new name": now.capital,
        "old count": np.log(min(max(section.read_counts[old.lower()], 1), 30)),
        "old excess": _excess(section.read_counts[old.lower()] - 1, was.cost, section.size),
        "new count": np.log1p(min(section.read_counts[new.lower()], 30)),
        "new excess": _excess(section.read_counts[new.lower()], now.cost, section.size),
        "new drafted": np.log1p(min(max(drafted - section.read_counts[new.lower()], 0), 10)),
    }


def _excess(count: int, cost: float, size: int) -> float:
    """How much commoner a word is in the section than in the language."""
    return min(np.log1p(0.2 * max(count, 0) * np.exp(min(cost, 20)) / (size + 300)), 10)


def _echoes(window: Window, change: Replacement, section: Section) -> dict[str, float]:
    """How often the section has the old and the new words beside the same neighbours."""
    start, end = window.places.item(change.start), window.places.item(change.end)
    before, drafted, after, old, new = (
        WORD.findall(text.lower())
        for text in (
            window.draft[max(start - PHRASE, 0) : start],
            window.draft[start:end],
            window.draft[end : end + PHRASE],
            window.read[change.start : change.end],
            change.new,
        )
    )
    here, *pairs = ([*pairwise(before[-1:] + own + after[:1])] for own in (drafted, old, new))
    old_echo, new_echo = (
        sum(math.log1p(min(max(section.draft_pairs[p] - here.count(p), 0), 8)) for p in own)
        for own in pairs
    )
    return {"old echo": old_echo, "new echo": new_echo}


def _confidence(change: Replacement) -> float:
    return change.first_pass.probability if change.first_pass else 0.0


def _by_first_pass(window: Window, changes: Sequence[Replacement]) -> Features:
    displaced = [window.drafted_in(change.start, change.end) for change in changes]
    doubt = np.zeros(len(window.read))
    for proposed in window.proposed:
        doubt[proposed.start : proposed.end] += _confidence(proposed)
    doubts = np.array([doubt[change.start : change.end].max() for change in changes])
    return {
        "fast doubt": logit(doubts, MIN_CONFIDENCE),
        "confidence": logit(np.array([_confidence(c) for c in changes]), MIN_CONFIDENCE),
        "proposed": np.array([change.first_pass is not None for change in changes]),
        "displaced": logit(
            np.array([max(map(_confidence, own), default=0) for own in displaced]), MIN_CONFIDENCE
        ),
        "fast harm": np.array([c.first_pass.harm if c.first_pass else 0.5 for c in changes]),
        "drafted": np.array([c in own for c, own in zip(changes, displaced, strict=True)]),
        "displaces": np.array([min(len(own), 2) for own in displaced]),
    }


def _by_error_model(window: Window, changes: Sequence[Replacement], section: Section) -> Features:
    pairs = [(change.new, window.read[change.start : change.end]) for change in changes]
    own = np.array([min(section.confusions.cost(*pair), 40) for pair in pairs])
    general = np.array([min(section.general_confusions.cost(*pair), 40) for pair in pairs])
    edits = np.array([max(Levenshtein.distance(*pair), 1) for pair in pairs])
    return {
        "slips": own,
        "slips a letter": own / [len(old) + 1 for _, old in pairs],
        "slips an edit": own / edits,
        "habit": general - own,
    }


def _by_ngrams(window: Window, changes: Sequence[Replacement], dictionary: Dictionary) -> Features:
    draft, phrases, rows = window.draft, dict[tuple[str, str, str], int](), []
    for change in changes:
        swap = window.swap(change)
        start, end, new = window.places.item(swap.start), window.places.item(swap.end), swap.new
        before, after = draft[max(start - PHRASE, 0) : start], draft[end : end + PHRASE]
        texts = (new, window.swap(window.as_read(change)).new, draft[start:end])
        rows.append([phrases.setdefault((before, text, after), len(phrases)) for text in texts])
    by_words, by_classes = dictionary.phrase_costs(list(phrases))[:, np.array(rows).T]
    return {
        "n-grams over read": (by_words[1] - by_words[0]).clip(-20, 35),
        "n-grams over best": (by_words[2] - by_words[0]).clip(-25, 35),
        "classes over read": (by_classes[1] - by_classes[0]).clip(-10, 10),
    }


def _surroundings(
    window: Window,
    best: Window,
    changes: Sequence[Replacement],
    infos: dict[str, WordInfo],
    section: Section,
) -> Features:
    starts, ends = spans_of(changes)
    damage, fixed, unknown, capitals, digits = np.zeros((5, len(window.read) + 1))
    fixed[[change.start for change in best.drafted]] = 1
    for change in window.drafted:
        damage[change.start] = _confidence(change)
    for word in WORD.finditer(window.read):
        digits[word.start()] = word[0][0].isdigit()
        unknown[word.start()] = infos[word[0]].trust == 0 and not word[0].isdigit()
        capitals[word.start()] = word[0][0].isupper()

    def around(values: np.ndarray, reach: int) -> np.ndarray:
        totals = np.append(0, values.cumsum())
        outer = totals.take(ends + reach, mode="clip") - totals.take(starts - reach, mode="clip")
        return np.log1p((outer - totals[ends] + totals[starts]).clip(min=0))

    noise = np.log((section.kinds_of_damage + 0.3) / (section.size + 30))
    return {
        "noise": np.full(len(changes), noise),
        "damage near": around(damage, NEAR),
        "damage around": around(damage, NEIGHBOURHOOD),
        "mended near": around(fixed, NEAR),
        "mended around": around(fixed, NEIGHBOURHOOD),
        "mended in all": np.full(len(changes), np.log((fixed.sum() + 0.5) / (len(fixed) + 200))),
        "unknown near": around(unknown, NEAR),
        "unknown around": around(unknown, NEIGHBOURHOOD),
        "capitals near": around(capitals, NEAR),
        "capitals around": around(capitals, NEIGHBOURHOOD),
        "digits near": around(digits, NEAR),
    }
