"""The error detector: how likely each token is to be wrong, with or without a known correction."""

import numpy as np

from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.table import covered
from ocrspell.correction.classifier.features import language_features, soft
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.scoring.scorer import Scored
from ocrspell.correction.text.letters import CAPITAL, MIXED, UPPER
from ocrspell.correction.text.punctuation import has_odd_mark
from ocrspell.correction.text.token_kinds import NUMERIC, PROTECTED, WORD
from ocrspell.correction.text.tokens import GLUE, HYPHEN, LOOSE

# Its outcomes count word errors. A token has several if it stands for words that ran together.
RIGHT, WRONG, SEVERAL = range(3)
NEARBY, AROUND = 4, 40  # tokens on each side


def describe_tokens(batch: Batch, scored: Scored | None) -> Features:
    tokens, forms, words = batch.tokens, batch.forms, batch.words
    trust = words.trust(forms.word)
    of_forms = {
        "trust": trust,
        "unknown": (trust == 0) & (forms.kind == WORD),
        "cost": np.log1p(forms.cost),
        "spelling": (words.spelling(forms.word) / (forms.length + 1)).clip(max=8),
        "known prefix": forms.depth / forms.length.clip(min=1),
        "length": np.log(forms.length.clip(min=1)),
        "capital": forms.case == CAPITAL,
        "upper": forms.case == UPPER,
        "mixed": forms.case == MIXED,
        "name": words.capital(forms.word),
        "numeric": forms.kind == NUMERIC,
        "opaque": forms.kind == PROTECTED,
        "digits": forms.digits / forms.length.clip(min=1),
        "marks": forms.marks.clip(max=2),
        "odd marks": np.array([has_odd_mark(form.lead, form.trail) for form in tokens.forms]),
    }
    features = {name: column[tokens.form] for name, column in of_forms.items()}
    features |= _by_candidates(batch, scored) | language_features(batch, len(tokens))
    symbols = words.symbols(forms.word)[tokens.form]
    first = tokens.before(np.zeros(len(tokens)), 1) > 0  # has no context of its own section
    costs, found = words.model.context_costs(symbols)
    features |= {
        "context cost": soft(np.where(first, 8, costs)),
        "n-gram": np.where(first, 1, found),
        "protected": batch.protection.protected | batch.protection.old_spelling,
        "repeats": np.log(np.minimum(batch.repeats, 20)),
        "ends line": tokens.ends_line,
        "mark": tokens.mark >= 0,
        "hyphen": tokens.link == HYPHEN,
        "glue": (tokens.link == GLUE) | (tokens.link == LOOSE),
    }
    for name in ("unknown", "damage", "cost", "length", "capital", "n-gram", "ends line", "hyphen"):
        features[f"{name} before"] = tokens.before(features[name], 0)
        features[f"{name} after"] = tokens.after(features[name], 0)
    signs = {"damage": features["damage"], "junk": features["unknown"] * (features["spelling"] > 3)}
    for reach in (NEARBY, AROUND):
        size = tokens.around(np.ones(len(tokens)), reach)
        for name, values in signs.items():
            others = (tokens.around(values, reach) - values).clip(min=0)
            features[f"{name} within {reach}"] = np.log((others + 0.2) / (size + 5))
    return features


def _by_candidates(batch: Batch, scored: Scored | None) -> Features:
    """Describe what the scorer found for each token."""
    damage, gain, splits, joins = np.zeros((4, len(batch.tokens)))
    if scored:
        candidates, posterior = scored.candidates, scored.scores.posterior
        owners, under = covered(candidates)
        np.add.at(damage, under, posterior[owners])
        np.maximum.at(gain, under, scored.scores.gain[owners])
        np.add.at(splits, under, (posterior * (candidates["words"][:, 1] >= 0))[owners])
        np.add.at(joins, under, (posterior * (candidates["last"] > candidates["first"]))[owners])
    return {"damage": damage.clip(max=1), "gain": soft(gain), "splits": splits, "joins": joins}
