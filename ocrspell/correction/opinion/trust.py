"""Estimate how far an opinion can be trusted around each candidate. That needs no truth."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.common.arrays import numbered
from ocrspell.correction.batch import Batch
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.classifier.text_candidates import TextCandidate
from ocrspell.correction.opinion.alignment import Link

REACH = 3000  # characters on each side: a model may do well on one page, and badly on the next
SURE, SOUND = 0.8, 0.05  # a change of ours that is likelier, and a word that is less likely wrong


def describe_trust(
    batch: Batch,
    links: Sequence[Sequence[Link]],
    candidates: Sequence[TextCandidate],
    features: Features,
    token_damage: np.ndarray,
) -> Features:
    """Compare the opinion's other changes nearby with what our own models say of them."""
    apart = batch.tokens.offsets + 2 * REACH * np.arange(len(links))  # no section sees another
    places = np.array([apart[c.section] + c.start for c in candidates])
    linked = np.array(
        [at + link.start for at, own in zip(apart, links, strict=True) for link in own]
    )
    invented = np.array([link.invented > 0 for own in links for link in own])

    changes = [
        (c.section, batch.texts[c.section][c.start : c.end], c.replacement) for c in candidates
    ]
    copies = Counter(changes)
    weights = np.array([1 / copies[change] for change in changes])  # a repeated one counts once

    def others(values: np.ndarray) -> np.ndarray:
        return (_nearby(places, weights * values, places) - weights * values).clip(min=0)

    def share(part: np.ndarray, whole: np.ndarray, prior: float) -> np.ndarray:
        return (others(part * whole) + 2 * prior) / (others(whole) + 2)

    def rate(counts: np.ndarray) -> np.ndarray:
        return np.log((counts + 0.5) / (_nearby(linked, np.ones(len(linked)), places) + 50))

    # A source has habits, such as dropping an accent, and so has an engine.
    kind = numbered([(section, _differences(old, new)) for section, old, new in changes])[1]

    def alike(values: np.ndarray) -> np.ndarray:
        return np.log1p((np.bincount(kind, weights * values)[kind] - weights * values).clip(min=0))

    offered, own, damage = features["offered"], features["own"], features["damage"]
    changed = offered & (features["new words"] > 0)
    agreed, sound = offered & (own > SURE), changed & (damage < SOUND)
    sure = (own > SURE) | (features["rival"] > SURE)
    unlike = (features["divergence"] > 0.4) & (features["old unlisted"] == 0)
    losing = changed & (features["context gain"] < -1)
    token_places = batch.tokens.start + 2 * REACH * batch.tokens.section
    all_damage = (_nearby(token_places, token_damage, places) - damage).clip(min=0)
    met = _nearby(places, offered * damage, places) - offered * damage
    return {
        "damage met": (met + 1) / (all_damage + 2),
        "alike in damage": alike(offered * damage),
        "alike in sound words": alike(sound),
        "alike that lose": alike(losing),
        "changes that lose": share(losing, changed, 0.15),
        "agreement": share(agreed, sure, 0.5),
        "agreed": np.log1p(others(agreed)),
        "contradicted": share(features["rival"] > SURE, sure & offered, 0.1),
        "changes to damage": share(damage, changed, 0.5),
        "changes to sound words": share(sound, changed, 0.15),
        "sound words changed": rate(others(sound)),
        "changes to non-words": share(features["new unknown"], changed, 0.1),
        "changes that gain": share(features["net gain"] > 0, changed, 0.6),
        "respelt": rate(
            others(changed * np.maximum(features["respelling"], features["protected"]))
        ),
        "reworded": rate(others(changed & unlike)),
        "dropped": rate(others(offered & ~changed)),
        "invented": rate(_nearby(linked, invented, places)),
    }


def _differences(old: str, new: str) -> tuple[tuple[str, str], ...]:
    steps = (step for step in Levenshtein.opcodes(old, new) if step.tag != "equal")
    return tuple((old[s.src_start : s.src_end], new[s.dest_start : s.dest_end]) for s in steps)


def _nearby(places: np.ndarray, values: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Sum the values, whose places are sorted, within reach of each centre."""
    totals = np.append(0, np.cumsum(values))
    return (
        totals[places.searchsorted(centres + REACH)] - totals[places.searchsorted(centres - REACH)]
    )
