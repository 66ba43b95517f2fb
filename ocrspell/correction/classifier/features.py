"""What the classifier is told about each candidate. No feature names a word."""

from itertools import chain

import numpy as np

from ocrspell.common.arrays import logit, numbered
from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.table import span_sums
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.classifier.section_features import describe_section
from ocrspell.correction.error_model.costs import STEPS
from ocrspell.correction.error_model.look_alikes import DIGIT_SHAPES
from ocrspell.correction.language_model.characters import spelling_costs
from ocrspell.correction.languages.codes import TRAINED
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.scoring.scorer import Scored
from ocrspell.correction.text.letters import CAPITAL, LOWER, MIXED, UPPER, unaccented
from ocrspell.correction.text.token_kinds import NUMERIC
from ocrspell.correction.text.tokens import GLUE, HYPHEN

_VOWELS = dict.fromkeys(map(ord, "aeiouy'"))


def soft(values: np.ndarray, scale: float = 5.0) -> np.ndarray:
    """Compress values: linear near zero, and logarithmic far from it."""
    return np.arcsinh(values / scale)


def describe_candidates(batch: Batch, scored: Scored) -> Features:
    candidates = scored.candidates
    return (
        _scores(scored)
        | _original(batch, scored)
        | _replacement(batch, scored)
        | _surroundings(batch, candidates)
        | _repetition(batch, scored)
        | describe_section(batch, scored)
        | language_features(batch, len(candidates))
    )


def language_features(batch: Batch, rows: int) -> Features:
    """Encode the language one-hot. One that no classifier was fitted to has only zeros."""
    return {lang: np.full(rows, lang == batch.resources.model.lang) for lang in TRAINED}


def _scores(scored: Scored) -> Features:
    lattice, candidates, scores, *_ = scored
    return {
        "gain": soft(scores.gain),
        "class gain": soft(lattice.class_gains(candidates, scores.gain), 3),
        "margin": soft(scores.margin, 3),
        "posterior": scores.posterior,
        "posterior odds": logit(scores.posterior, 1e-3),
        "error cost": soft(candidates["error_cost"], 10),
        "confusions": (candidates["confusions"] > 0).sum(1),
        "costliest confusion": candidates["confusion_costs"].max(1) / STEPS,
        "marks explained": soft(candidates["saved"]),
    }


def _original(batch: Batch, scored: Scored) -> Features:
    forms, words, form, candidates = batch.forms, batch.words, batch.tokens.form, scored.candidates
    first, last = form[candidates["first"]], form[candidates["last"]]
    trust = words.trust(scored.lattice.kept["words"][candidates["first"], 0])
    length, case = span_sums(forms.length[form], candidates), forms.case[first]
    splits = np.zeros(len(form), bool)
    only_split = (candidates["words"][:, 1] >= 0) & (candidates["confusions"][:, 1] == 0)
    splits[candidates["first"][only_split]] = True
    return {
        "tokens": candidates["last"] - candidates["first"],
        "length": np.log(length),
        "error cost a letter": np.log(candidates["error_cost"].clip(min=1) / length),
        "unknown": trust == 0,
        "listed": trust == LISTED,
        "trust": trust,
        "cost": np.log1p(forms.cost[first]),
        "spelling": (words.spelling(forms.word[first]) / (forms.length[first] + 1)).clip(max=8),
        "known prefix": forms.depth[first] / forms.length[first],
        "two words": splits[candidates["first"]],
        "capital": case == CAPITAL,
        "upper": case == UPPER,
        "mixed": case == MIXED,
        "last capital": forms.case[last] != LOWER,
        "case cost": scored.lattice.kept_case_costs[candidates["first"]],
        "digits": span_sums(forms.digits[form], candidates) / length,
        "numeric": (forms.kind[first] == NUMERIC) | (forms.kind[last] == NUMERIC),
        "marks": span_sums(forms.marks[form], candidates).clip(max=3),
    }


def _replacement(batch: Batch, scored: Scored) -> Features:
    words, forms, form, candidates = batch.words, batch.forms, batch.tokens.form, scored.candidates
    offered, first = candidates["words"] >= 0, form[candidates["first"]]
    texts, written = words.written(candidates)
    sides = zip(written.tolist(), first.tolist(), form[candidates["last"]].tolist(), strict=True)
    distinct, numbers = numbered(list(sides))
    rows = [_shape(texts[new].lower(), forms.folded[a], forms.folded[b]) for new, a, b in distinct]
    shapes = np.array([list(row.values()) for row in rows], float).take(numbers, 0)
    spelling_gains = _spelling_gains(batch, [(texts[new], a, b) for new, a, b in distinct])
    return dict(zip(rows[0], shapes.T, strict=True)) | {
        "spelling gain": soft(spelling_gains.take(numbers))
        * (offered.sum(1) == 1),  # it knows no phrase
        "words": offered.sum(1),
        "removal": ~offered[:, 0],
        "new cost": np.log1p(words.prior(candidates["words"]).max(1)),
        "new name": words.capital(candidates["words"][:, 0]),
        "new case cost": scored.lattice.case_costs(candidates),
        "case changes": candidates["cases"][:, 0] != forms.case[first],
    }


def _spelling_gains(batch: Batch, changes: list[tuple[str, int, int]]) -> np.ndarray:
    """Give by how much each new text is more like a word than its first and last forms are.

    The lexicon cannot say that: an inflection or a name that it lacks is as unknown as an error.
    """
    folded = batch.forms.folded
    sides = [(folded[a] + folded[b] * (a != b), new.lower()) for new, a, b in changes]
    strings, numbers = numbered(list(chain.from_iterable(sides)))
    costs = spelling_costs(batch.words.model.spelling, batch.words.lexicon, strings).take(numbers)
    return costs[::2] - costs[1::2]


def _shape(new: str, first: str, last: str) -> dict[str, float]:
    """Describe how the new text relates to the first and the last token that it replaces."""
    consonants = first.translate(_VOWELS)
    return {
        "same start": new[:1] == first[:1],
        "same end": new[-1:] == last[-1:],
        "growth": max(min(len(new) - len(first), 3), -3),
        "adds ending": new.startswith(first),
        "adds start": new.endswith(first),
        "drops start": first.endswith(new),
        "new length": min(map(len, new.split()), default=1) ** 0.5,
        "only digits": not first.isalpha() and _only_digits_differ(first, new),
        "only accents": not (first + new).isascii() and unaccented(new) == unaccented(first),
        "only vowels": new.translate(_VOWELS) == consonants,
        "adds apostrophe": new.replace("'", "") == first != new,
        "no vowel": consonants == first,
    }


def _only_digits_differ(original: str, new: str) -> bool:
    return len(new) == len(original) and all(
        letter in DIGIT_SHAPES.get(read, read) for letter, read in zip(new, original, strict=True)
    )


def _surroundings(batch: Batch, candidates: np.ndarray) -> Features:
    tokens, forms, first, last = batch.tokens, batch.forms, candidates["first"], candidates["last"]
    capital = (forms.case != LOWER)[tokens.form]
    tied = (tokens.link == HYPHEN) | (tokens.link == GLUE)
    return {
        "opens line": tokens.before(tokens.ends_line, True)[first],
        "ends line": tokens.ends_line[last],
        "tied before": tokens.before(tied, False)[first],
        "tied after": tied[last],
        "capital before": tokens.before(capital, False)[first],
        "capital after": tokens.after(capital, False)[last],
    }


def _repetition(batch: Batch, scored: Scored) -> Features:
    first, adaptation = scored.candidates["first"], scored.adaptation
    repeats = batch.repeats[first]
    return {
        "repeats": np.log(np.minimum(repeats, 30)),
        "repeat damage": adaptation.repeat_damage[first],
        "repeat share": soft(np.log(repeats / (adaptation.word_count + 1)), 2),
        "pooled context gain": soft(scored.repetition.context_gain),
        "confusion gain": soft(adaptation.confusion_gain, 2),
        "confusion support": np.log(adaptation.confusion_support + 0.2),
        "word gain": soft(adaptation.word_gain, 2),
    }
