"""What the classifier is told about each candidate. No feature names a word or a language."""

import numpy as np

from ocrspell.common.arrays import logit, numbered
from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.table import span_sums
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.classifier.section_features import section_stats
from ocrspell.correction.error_model.costs import STEPS
from ocrspell.correction.error_model.look_alikes import DIGIT_SHAPES
from ocrspell.correction.languages.codes import TRAINED
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.scoring.adaptation import Adaptation
from ocrspell.correction.scoring.lattice import Lattice, Scores
from ocrspell.correction.scoring.scorer import Scored
from ocrspell.correction.text.letters import (
    CAPITAL,
    LOWER,
    MIXED,
    UPPER,
    unaccented,
)
from ocrspell.correction.text.symbols import EDGE, NUMBER, PAUSE, STOP
from ocrspell.correction.text.token_kinds import NUMERIC, WORD
from ocrspell.correction.text.tokens import APART, GLUE, HYPHEN, LOOSE, NEWLINE

_VOWELS = dict.fromkeys(map(ord, "aeiouy'"))


def soft(values: np.ndarray, scale: float = 5.0) -> np.ndarray:
    """Linear near zero and logarithmic far from it."""
    return np.arcsinh(values / scale)


def describe_candidates(batch: Batch, scored: Scored) -> Features:
    lattice, candidates, scores, adaptation, repetition = scored
    stats = section_stats(
        lattice, candidates, scores.posterior, adaptation, batch.protection.dialect
    )
    removal, first = candidates["words"][:, 0] < 0, candidates["first"]
    return (
        _evidence(lattice, candidates, scores)
        | _original(lattice, candidates)
        | _replacement(lattice, candidates)
        | _surroundings(lattice, candidates)
        | _repetition(candidates, adaptation)
        | stats.describe(candidates)
        | {
            "removal": removal,
            "pooled posterior": repetition.posterior,
            "pooled context gain": soft(repetition.context_gain),
            "coverage": repetition.coverage,
            "old spelling": stats.share(batch.protection.old_spelling, candidates, None, 0.3),
        }
        | language_features(batch, len(first))
    )


def language_features(batch: Batch, rows: int) -> Features:
    """Encode the language one-hot. One that no classifier was fitted to has only zeros."""
    return {lang: np.full(rows, lang == batch.resources.model.lang) for lang in TRAINED}


def _evidence(lattice: Lattice, candidates: np.ndarray, scores: Scores) -> Features:
    class_gain, class_fit = lattice.class_fits(candidates, scores.gain)
    features = {
        "class gain": soft(class_gain, 3),
        "class fit": soft(class_fit, 3),
        "gain": soft(scores.gain),
        "plain gain": soft(lattice.unigram_gains(candidates)),
        "context gain": soft(scores.context_gain),
        "margin": soft(scores.margin, 3),
        "belief": scores.posterior,
        "belief odds": logit(scores.posterior, 1e-3),
        "channel": soft(candidates["error_cost"], 10),
        "slips": (candidates["confusions"] > 0).sum(1),
        "dearest slip": candidates["confusion_costs"].max(1) / STEPS,
        "marks explained": soft(candidates["saved"]),
        "takes lead": candidates["lead"] > 0,
        "takes trail": candidates["trail"] > 0,
        "fit": soft(scores.fit.cost, 10),
        "kept fit": soft(scores.kept_fit.cost, 10),
    }
    for i in range(3):
        features[f"n-gram {i}"] = scores.fit.found[:, i]
        features[f"kept n-gram {i}"] = scores.kept_fit.found[:, i]
    return features


def _original(lattice: Lattice, candidates: np.ndarray) -> Features:
    forms, words, form = lattice.forms, lattice.words, lattice.tokens.form
    first, last = form[candidates["first"]], form[candidates["last"]]
    kept = lattice.kept.take(candidates["first"])
    trust, last_trust = words.trust(kept["words"][:, 0]), words.trust(forms.word[last])
    length = span_sums(forms.length[form], candidates)
    compound = np.zeros(len(form), bool)
    plain_split = (candidates["words"][:, 1] >= 0) & (candidates["confusions"][:, 1] == 0)
    compound[candidates["first"][plain_split]] = True
    return {
        "tokens": candidates["last"] - candidates["first"],
        "length": np.log(length),
        "shortest part": np.log(np.minimum(forms.length[first], forms.length[last])),
        "channel a letter": np.log(candidates["error_cost"].clip(min=1) / length),
        "unknown": trust == 0,
        "listed": trust == LISTED,
        "trust": trust,
        "last trust": last_trust,
        "cost": np.log1p(forms.cost[first]),
        "last cost": np.log1p(forms.cost[last]),
        "spelling": (words.spelling(forms.word[first]) / (forms.length[first] + 1)).clip(max=8),
        "known prefix": forms.depth[first] / forms.length[first],
        "unknown ending": np.log1p((forms.length[first] - forms.depth[first]).clip(min=0)),
        "two words": compound[candidates["first"]],
        "read as two": kept["words"][:, 1] >= 0,
        "capital": forms.case[first] == CAPITAL,
        "upper": forms.case[first] == UPPER,
        "mixed": forms.case[first] == MIXED,
        "last capital": forms.case[last] != LOWER,
        "capitals": forms.capitals[first] / forms.length[first],
        "case cost": lattice.case_costs(kept),
        "digits": span_sums(forms.digits[form], candidates) / length,
        "numeric": span_sums(forms.kind[form] == NUMERIC, candidates) > 0,
        "marks": span_sums(forms.marks[form], candidates).clip(max=3),
        "accents": forms.accents[first] > 0,
    }


def _replacement(lattice: Lattice, candidates: np.ndarray) -> Features:
    words, forms, form = lattice.words, lattice.forms, lattice.tokens.form
    offered = candidates["words"] >= 0
    head = candidates["words"][:, 0]
    texts, written = words.written(candidates)
    texts = [text.lower() for text in texts]
    sides = zip(
        written.tolist(),
        form[candidates["first"]].tolist(),
        form[candidates["last"]].tolist(),
        strict=True,
    )
    distinct, numbers = numbered(list(sides))
    shapes = [_shape(texts[new], forms.folded[a], forms.folded[b]) for new, a, b in distinct]
    names = (
        "same start",
        "same end",
        "growth",
        "adds ending",
        "drops ending",
        "adds start",
        "drops start",
        "new length",
        "only digits",
        "only accents",
        "only vowels",
        "only spaces",
        "apostrophe",
        "no vowel",
    )
    features = dict(zip(names, np.array(shapes, float).take(numbers, 0).T, strict=True))
    return features | {
        "case only": features["adds ending"] * features["drops ending"],
        "growth": features["growth"].clip(-3, 3),
        "new length": np.log(features["new length"]),
        "words": offered.sum(1),
        "new cost": np.log1p(words.prior(candidates["words"]).max(1)),
        "new trust": np.where(offered, words.trust(candidates["words"]), LISTED).min(1),
        "new number": words.symbols(head) == NUMBER,
        "new name": words.capital(head),
        "new case cost": lattice.case_costs(candidates),
        "case changes": candidates["cases"][:, 0] != forms.case[form[candidates["first"]]],
    }


def _shape(new: str, first: str, last: str) -> tuple[int, ...]:
    """How the new text relates to the first and the last token that it replaces."""
    return (
        *(new[:1] == first[:1], new[-1:] == last[-1:], len(new) - len(first)),
        *(new.startswith(first), first.startswith(new), new.endswith(first), first.endswith(new)),
        min(map(len, new.split()), default=1),
        not first.isalpha() and _only_digits_differ(first, new),
        not (first + new).isascii() and unaccented(new) == unaccented(first),
        new.translate(_VOWELS) == (consonants := first.translate(_VOWELS)),
        new.replace(" ", "") == first,
        "'" in first,
        consonants == first,
    )


def _only_digits_differ(original: str, new: str) -> bool:
    return len(new) == len(original) and all(
        letter in DIGIT_SHAPES.get(read, read) for letter, read in zip(new, original, strict=True)
    )


def _surroundings(lattice: Lattice, candidates: np.ndarray) -> Features:
    tokens, forms, first, last = (
        lattice.tokens,
        lattice.forms,
        candidates["first"],
        candidates["last"],
    )
    traits = {
        "capital": (forms.case != LOWER)[tokens.form],
        "number": (forms.kind != WORD)[tokens.form],
        "unknown": (lattice.words.trust(forms.word) == 0)[tokens.form],
        "letter": (forms.length == 1)[tokens.form],
    }
    mark_before, link_before = (
        tokens.before(tokens.mark, EDGE)[first],
        tokens.before(tokens.link, APART)[first],
    )
    hyphen_follows = np.array(["-" in form.trail for form in tokens.forms])[tokens.form]
    features = {
        "opens section": mark_before == EDGE,
        "ends section": tokens.section_span[1][last] == last + 1,
        "after stop": mark_before == STOP,
        "after pause": mark_before == PAUSE,
        "before stop": tokens.mark[last] == STOP,
        "before pause": tokens.mark[last] == PAUSE,
        "opens line": tokens.before(tokens.ends_line, True)[first],
        "ends line": tokens.ends_line[last],
        "possessive": tokens.possessive[last],
        "tied before": (link_before == HYPHEN) | (link_before == GLUE),
        "tied after": (tokens.link[last] == HYPHEN) | (tokens.link[last] == GLUE),
        "over line": (last > first) & (tokens.link[first] == NEWLINE),
        "over loose marks": (last > first) & (tokens.link[first] == LOOSE),
        "over lost hyphen": (last > first) & hyphen_follows[first],
        "before hyphen": hyphen_follows[last],
        "after hyphen": tokens.before(hyphen_follows, False)[first],
        "over hyphen": (last > first) & (tokens.link[first] == HYPHEN),
        "over glue": (last > first) & (tokens.link[first] == GLUE),
        "over mark": (last > first) & (tokens.mark[first] >= 0),
        "flag": np.array([form.lead.endswith("-") for form in tokens.forms])[tokens.form[first]],
        "stop gain": soft(_stop_gains(lattice, first), 3),
    }
    for name, trait in traits.items():
        features[f"{name} before"] = tokens.before(trait, False)[first]
        features[f"{name} after"] = tokens.after(trait, False)[last]
    return features


def _stop_gains(lattice: Lattice, first: np.ndarray) -> np.ndarray:
    """How much a full stop before each token would help. Lost, it leaves a capital unexplained."""
    tokens, symbols = lattice.tokens, lattice.words.symbols(lattice.kept["words"][:, 0].clip(0))
    before, after = tokens.before(symbols, EDGE), tokens.after(symbols, EDGE)[first]
    head, word = (tokens.before(before, EDGE)[first], before[first]), symbols[first]
    stopped = (*head, np.full(len(first), STOP), word, after)
    costs, _ = lattice.words.model.context_costs(np.array((*stopped, *head, word, after)).T.ravel())
    costs = costs.reshape(len(first), -1)
    capital = (lattice.forms.case != LOWER)[tokens.form[first]]
    return (costs[:, 7:].sum(1) - costs[:, 2:5].sum(1)) * capital


def _repetition(candidates: np.ndarray, adaptation: Adaptation) -> Features:
    twins = adaptation.repeats[candidates["first"]]
    return {
        "repeats": np.log(np.minimum(twins, 30)),
        "twin damage": adaptation.repeat_damage[candidates["first"]],
        "twin share": soft(np.log(twins / (adaptation.word_count + 1)), 2),
        "slip gain": soft(adaptation.confusion_gain, 2),
        "slip support": np.log(adaptation.confusion_support + 0.2),
        "word count": np.log1p(np.minimum(adaptation.word_count, 30)),
        "word gain": soft(adaptation.word_gain, 2),
    }
