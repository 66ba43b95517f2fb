"""The features of candidates that come as text: from the beam search, or from a second opinion.

They describe a change's confusions, its words, their context, and what the first pass made of it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import starmap
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.common.arrays import logit
from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.distance import error_costs
from ocrspell.correction.classifier.features import soft
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.normalize.view import EQUIVALENT, Substitution, View
from ocrspell.correction.selection import Proposal
from ocrspell.correction.text.letters import APOSTROPHES, MIXED, fold, plain, unaccented
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.punctuation import NO_MARK, has_odd_mark
from ocrspell.correction.text.token_kinds import WORD
from ocrspell.correction.text.tokens import tokenize
from ocrspell.correction.text.words import HYPHEN, words_of
from ocrspell.correction.vocabulary import describe_forms

CONTEXT, CONTEXT_WORDS = 40, 3  # characters and words on each side of a change, at most
_TITLE = lazy(r"\b(?:M[a-z]{1,5}\.|Mrs?|Miss|Dr\.?|Sir|Rev\.?|[A-Z]\.?)\s$")
# As in Soundex, vowels count for nothing, and consonants of like sound are one.
_SOUNDS = str.maketrans("ckqxzjd", "sssssgt", "aeiouyhw")


class TextCandidate(NamedTuple):
    section: int
    start: int  # within the section
    end: int
    replacement: str
    offered: bool  # by the source; if not, it has left these words as they were read
    own: Proposal | None = None  # the first pass's proposal of the same change
    rival: float = 0.0  # the probability of the first pass's best other change there


def describe_changes(
    batch: Batch,
    candidates: Sequence[TextCandidate],
    favoured: np.ndarray,
    costs: np.ndarray | None = None,
) -> Features:
    """Compute the candidates' features. Those that are `favoured` are the others' context.

    `costs` are their error costs, if their source has found them already.
    """
    old = [_unbroken(batch.texts[c.section][c.start : c.end]) for c in candidates]
    new = [_unbroken(c.replacement) for c in candidates]
    features = columns([_spelling(batch, *pair) for pair in zip(old, new, strict=True)])
    features |= columns([_place(batch.texts[c.section], c) for c in candidates])
    features |= _confusions(old, new, _error_costs(batch, old, new) if costs is None else costs)
    before, after = _lexical(batch, old), _lexical(batch, new)
    features |= {f"old {name}": column for name, column in before.items()}
    features |= {f"new {name}": column for name, column in after.items()}
    contexts = _contexts(batch, candidates, new, favoured)
    gain, class_gain = _phrase_costs(batch, contexts, old) - _phrase_costs(batch, contexts, new)
    own, rival = np.array([(c.own.probability if c.own else 0, c.rival) for c in candidates]).T
    features |= {
        "plain gain": soft(before["cost"] - after["cost"]),
        "context gain": gain.clip(-20, 35),
        "class gain": class_gain.clip(-10, 10),
        "net gain": soft(gain - features["confusions"]),
        "own": own,
        "own odds": logit(own, 5e-3),
        "own harm": np.array([c.own.harm if c.own else 0 for c in candidates]),
        "rival": rival,
    }
    return features | _repeats(batch, candidates, old, new)


def spans_of(batch: Batch, candidates: Sequence[TextCandidate]) -> np.ndarray:
    """Give each candidate's start and end in the batch's text."""
    places = np.array([candidate[:3] for candidate in candidates])
    return places[:, 1:] + batch.tokens.offsets[places[:, :1]]


def columns(rows: list[dict[str, float]]) -> Features:
    table = np.array([list(row.values()) for row in rows], float)
    return dict(zip(rows[0], table.T, strict=True))


def _place(text: str, candidate: TextCandidate) -> dict[str, float]:
    """Describe where a change stands in its line and its sentence."""
    _, start, end, new, *_ = candidate
    old, before, after = text[start:end], text[max(start - 8, 0) : start], text[end : end + 3]
    return {
        "stands alone": not new and " " in (old[0], old[-1]),  # its removal takes in a space
        "opens sentence": before.rstrip(" \r\n\t\"'(")[-1:] in ".!?\f",
        "after a title": bool(_TITLE.search(before)),
        "before a capital": after.lstrip(" \r\n.,")[:1].isupper(),
        "before a stop": after[:1] == ".",
        "by a hyphen": "-" in before[-1:] + after[:1],
        "by an apostrophe": any(mark in before[-1:] + after[:1] for mark in APOSTROPHES),
        "joined on": before[-1:].isalnum() or after[:1].isalnum(),
        "odd marks": has_odd_mark("", "".join(c for c in old if not (c.isalnum() or c.isspace()))),
        "takes a stop": old[-1] in ".,;:",
    }


def _unbroken(text: str) -> str:
    return re.sub(r"\s+", " ", plain(HYPHEN.sub(lambda hyphen: "-" * (hyphen[0] == "-"), text)))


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
        "sounds alike": a != b and _sounds(a) == _sounds(b),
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


def _sounds(word: str) -> str:
    return re.sub(r"(.)\1+", r"\1", unaccented(word).translate(_SOUNDS))


def _error_costs(batch: Batch, old: list[str], new: list[str]) -> np.ndarray:
    read, meant = ([text.replace("-", "").strip() for text in texts] for texts in (old, new))
    return error_costs(meant, read, batch.resources.error_model)


def _confusions(old: list[str], new: list[str], costs: np.ndarray) -> Features:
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
        "cost a letter": most((words.spelling(forms.word) / (forms.length + 1)).clip(max=8)),
        "name": most(words.capital(forms.word) * (trust > 0)),
        "mixed": most(forms.case == MIXED),
    }


def _joined_if_known(batch: Batch, texts: list[str]) -> list[str]:
    """Take the hyphen out of a word that is listed without it."""
    joined, lexicon = [text.replace("-", "") for text in texts], batch.words.lexicon
    known = lexicon.trust[lexicon.find([fold(text) for text in joined])] > 0
    return [whole if ok else text for text, whole, ok in zip(texts, joined, known, strict=True)]


def _contexts(
    batch: Batch, candidates: Sequence[TextCandidate], new: list[str], favoured: np.ndarray
) -> list[tuple[str, str]]:
    """Give the words on each side of each change, once the favoured changes are made."""
    spans = spans_of(batch, candidates).tolist()
    draft = View(batch.tokens.text).substituted(
        Substitution(start, end, text, EQUIVALENT)
        for (start, end), text, made in zip(spans, new, favoured, strict=True)
        if made
    )
    contexts = []
    for start, end in starmap(draft.span, spans):
        head = draft.text[max(start - CONTEXT, 0) : start].rpartition("\f")[2]
        tail = draft.text[end : end + CONTEXT].partition("\f")[0]
        before, after = head.split(" ")[-CONTEXT_WORDS:], tail.split(" ")[:CONTEXT_WORDS]
        contexts.append((" ".join(before), " ".join(after)))
    return contexts


def _phrase_costs(batch: Batch, contexts: list[tuple[str, str]], texts: list[str]) -> np.ndarray:
    """Score each text in its context: [0] by the word n-grams, and [1] by the class n-grams."""
    words, model = batch.words, batch.words.model
    phrases = zip(contexts, _joined_if_known(batch, texts), strict=True)
    # The opening words keep each phrase's n-grams apart from those of the one before.
    tokens = tokenize([f"0 0 0 {head}{text}{tail}" for (head, tail), text in phrases], model.style)
    numbers = describe_forms(tokens.forms, words).word[tokens.form]
    symbols = np.column_stack((words.symbols(numbers), tokens.mark)).ravel()
    owners = np.flatnonzero(symbols != NO_MARK) // 2
    symbols, sections = symbols[symbols != NO_MARK], tokens.section[owners]
    inner = owners >= tokens.section_span[0][owners] + 3
    by_words, by_classes = (
        np.bincount(sections, costs(symbols)[0] * inner, len(texts))
        for costs in (model.context_costs, model.class_costs)
    )
    return np.array([by_words + np.bincount(tokens.section, words.spelling(numbers)), by_classes])


def _repeats(
    batch: Batch, candidates: Sequence[TextCandidate], old: list[str], new: list[str]
) -> Features:
    """Tell whether the section has the old word elsewhere, and the new one."""
    sections = {c.section for c in candidates}
    counts = {i: Counter(words_of(batch.texts[i].lower()).keys) for i in sections}

    def occurrences(texts: list[str]) -> np.ndarray:
        keys = (text.strip().lower().replace("-", "") for text in texts)
        return np.array([counts[c.section][key] for c, key in zip(candidates, keys, strict=True)])

    return {"old repeated": occurrences(old) > 1, "new elsewhere": occurrences(new) > 0}
