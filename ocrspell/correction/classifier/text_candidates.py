"""The features of candidates that come as text: from the beam search, or from a second opinion.

They describe a change's confusions, its words, their context, and what the first pass made of it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.common.arrays import logit
from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.distance import error_costs
from ocrspell.correction.classifier.features import soft
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.selection import Proposal
from ocrspell.correction.text.letters import MIXED, fold, plain, unaccented
from ocrspell.correction.text.token_kinds import PROTECTED, WORD
from ocrspell.correction.text.tokens import tokenize
from ocrspell.correction.text.words import HYPHEN, words_of
from ocrspell.correction.vocabulary import describe_forms

CONTEXT = 3  # tokens on each side
NEARBY = 40


class TextCandidate(NamedTuple):
    section: int
    start: int  # within the section
    end: int
    replacement: str
    offered: bool  # by the source; if not, it has left these words as they were read
    own: Proposal | None = None  # the first pass's proposal of the same change
    rival: float = 0.0  # the probability of the first pass's best other change there


def describe_changes(
    batch: Batch, candidates: Sequence[TextCandidate], damage: np.ndarray
) -> Features:
    """`damage` is each token's probability of being wrong."""
    old = [_unbroken(batch.texts[c.section][c.start : c.end]) for c in candidates]
    new = [_unbroken(c.replacement) for c in candidates]
    offsets = batch.tokens.offsets[[c.section for c in candidates]]
    starts, ends = offsets + [c.start for c in candidates], offsets + [c.end for c in candidates]
    rows = [_spelling(batch, *pair) for pair in zip(old, new, strict=True)]
    features = {name: np.array([row[name] for row in rows], float) for name in rows[0]}
    features |= _confusions(batch, old, new)
    before, after = _lexical(batch, old), _lexical(batch, new)
    features |= {f"old {name}": column for name, column in before.items()}
    features |= {f"new {name}": column for name, column in after.items()}
    gain = _context_gains(batch, starts, ends, old, new)
    own, rival = np.array([(c.own.probability if c.own else 0, c.rival) for c in candidates]).T
    features |= {
        "plain gain": soft(before["cost"] - after["cost"]),
        "context gain": gain.clip(-20, 20),
        "net gain": soft(gain - features["confusions"]),
        "offered": np.array([c.offered for c in candidates]),
        "own": own,
        "own odds": logit(own, 5e-3),
        "own harm": np.array([c.own.harm if c.own else 0 for c in candidates]),
        "rival": rival,
        "stands alone": np.array([_stands_alone(batch.texts[c.section], c) for c in candidates]),
    }
    return (
        features | _of_tokens(batch, starts, ends, damage) | _repeats(batch, candidates, old, new)
    )


def _stands_alone(text: str, candidate: TextCandidate) -> bool:
    """Tell whether a change takes in a space, as only the removal of a lone token does."""
    return not candidate.replacement and " " in (text[candidate.start], text[candidate.end - 1])


def _unbroken(text: str) -> str:
    return " ".join(plain(HYPHEN.sub(lambda hyphen: "-" * (hyphen[0] == "-"), text)).split())


def _spelling(batch: Batch, old: str, new: str) -> dict[str, float]:
    """Compare the two strings letter by letter."""
    old_words, new_words = words_of(old.lower()).keys, words_of(new.lower()).keys
    a, b = "".join(old_words), "".join(new_words)
    distance, longer = Levenshtein.distance(a, b), max(len(a), len(b), 1)
    spellings = batch.resources.spellings
    return {
        "distance": distance,
        "divergence": distance / longer,
        "length": np.log1p(len(a)),
        "growth": np.clip(len(b) - len(a), -4, 4),
        "old words": len(old_words),
        "new words": len(new_words),
        "same letters": a == b,
        "case only": old.lower() == new.lower(),
        "accents only": a != b and unaccented(a) == unaccented(b),
        "adds accent": a.isascii() and not b.isascii(),
        "same start": a[:1] == b[:1],
        "same end": a[-1:] == b[-1:],
        "only ending": a != b and a[: max(longer - 2, 3)] == b[: max(longer - 2, 3)],
        "old title": old.istitle(),
        "new title": new.istitle(),
        "upper": old.isupper() and len(a) > 1,
        "old digits": sum(map(str.isdigit, a)) / max(len(a), 1),
        "new digits": sum(map(str.isdigit, b)) / max(len(b), 1),
        "marks": min(sum(not c.isalnum() and c not in " -'" for c in old), 3),
        "apostrophes": np.sign(new.count("'") - old.count("'")),
        "hyphens": np.sign(new.count("-") - old.count("-")),
        "respelling": spellings.modernises(fold(a), fold(b)),
    }


def _confusions(batch: Batch, old: list[str], new: list[str]) -> Features:
    read, meant = ([text.replace("-", "") for text in texts] for texts in (old, new))
    costs = error_costs(meant, read, batch.resources.error_model)
    edits, longer = np.array(
        [(Levenshtein.distance(a, b), max(len(a), len(b))) for a, b in zip(old, new, strict=True)]
    ).T.clip(min=1)
    return {
        "confusions": costs,
        "confusions a change": costs / edits,
        "confusions a letter": costs / longer,
    }


def _lexical(batch: Batch, texts: list[str]) -> Features:
    """Look up the words of each text, and describe it by the worst of them."""
    words = batch.words
    tokens = tokenize(_joined_if_known(batch, texts), words.model.style)
    forms = describe_forms(tokens.forms, words)

    def most(values: np.ndarray) -> np.ndarray:
        result = np.zeros(len(texts))
        np.maximum.at(result, tokens.section, values[tokens.form])
        return result

    trust = np.where(forms.kind == WORD, words.trust(forms.word), LISTED)
    return {
        "cost": np.bincount(tokens.section, forms.cost[tokens.form], len(texts)).clip(max=60),
        "rarity": most(np.log1p(forms.cost)),
        "unknown": most(trust == 0),
        "unlisted": most(LISTED - trust),
        "spelling": most((words.spelling(forms.word) / (forms.length + 1)).clip(max=8)),
        "name": most(words.capital(forms.word) * (trust > 0)),
        "mixed": most(forms.case == MIXED),
    }


def _joined_if_known(batch: Batch, texts: list[str]) -> list[str]:
    """Take the hyphen out of a word that is listed without it."""
    joined, lexicon = [text.replace("-", "") for text in texts], batch.words.lexicon
    known = lexicon.trust[lexicon.find([fold(text) for text in joined])] > 0
    return [whole if ok else text for text, whole, ok in zip(texts, joined, known, strict=True)]


def _context_gains(
    batch: Batch, starts: np.ndarray, ends: np.ndarray, old: list[str], new: list[str]
) -> np.ndarray:
    """Give the n-gram model's log-odds of each new text against the old, between its neighbours."""
    tokens, words = batch.tokens, batch.words
    lows = tokens.start.take(tokens.end.searchsorted(starts, "right") - CONTEXT, mode="clip")
    highs = tokens.end.take(tokens.start.searchsorted(ends) + CONTEXT - 1, mode="clip")
    heads = [tokens.text[a:b].rpartition("\f")[2] for a, b in zip(lows, starts, strict=True)]
    tails = [tokens.text[a:b].partition("\f")[0] for a, b in zip(ends, highs, strict=True)]

    def costs(middles: list[str]) -> np.ndarray:
        phrases = zip(heads, _joined_if_known(batch, middles), tails, strict=True)
        # The opening words keep each phrase's n-grams apart from those of the one before.
        own = tokenize(["0 0 0 " + "".join(phrase) for phrase in phrases], words.model.style)
        numbers = describe_forms(own.forms, words).word[own.form]
        each = words.model.context_costs(words.symbols(numbers))[0] + words.spelling(numbers)
        inner = np.arange(len(own)) >= own.section_span[0] + 3
        return np.bincount(own.section, each * inner, len(middles))

    return costs(old) - costs(new)


def _of_tokens(batch: Batch, starts: np.ndarray, ends: np.ndarray, damage: np.ndarray) -> Features:
    """Describe the tokens under each change, as the earlier stages saw them."""
    tokens, protection = batch.tokens, batch.protection
    first, stop = tokens.end.searchsorted(starts, "right"), tokens.start.searchsorted(ends)

    def most(values: np.ndarray) -> np.ndarray:
        return np.array([values[a:b].max(initial=0) for a, b in zip(first, stop, strict=True)])

    def around(values: np.ndarray, reach: int) -> np.ndarray:
        others = (tokens.around(values, reach) - values).clip(min=0)
        return most((others + 0.05) / tokens.around(np.ones(len(tokens)), reach))

    return {
        "damage": most(damage),
        "damage odds": logit(most(damage), 1e-3),
        "damage beside": around(damage, 2),
        "damage nearby": np.log(around(damage, NEARBY) + 1e-3),
        "protected": most(protection.protected | (batch.forms.kind == PROTECTED)[tokens.form]),
        "old spelling": most(protection.old_spelling),
        "old spelling nearby": around(protection.old_spelling.astype(float), 5 * NEARBY),
    }


def _repeats(
    batch: Batch, candidates: Sequence[TextCandidate], old: list[str], new: list[str]
) -> Features:
    """Tell whether the section has the old word elsewhere, and the new one."""
    sections = {c.section for c in candidates}
    counts = {i: Counter(words_of(batch.texts[i].lower()).keys) for i in sections}

    def occurrences(texts: list[str]) -> np.ndarray:
        pairs = zip(candidates, texts, strict=True)
        return np.array([counts[c.section][text.lower().replace("-", "")] for c, text in pairs])

    return {"old repeated": occurrences(old) > 1, "new elsewhere": occurrences(new) > 0}
