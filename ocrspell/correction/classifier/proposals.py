"""The default method's last stage: classify the scored candidates, and write them as proposals."""

import numpy as np

from ocrspell.common.arrays import logit, sigmoid
from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.rewriting import rewrites
from ocrspell.correction.classifier.features import describe_candidates
from ocrspell.correction.classifier.network import Features, shipped_classifier
from ocrspell.correction.languages.codes import DEFAULT
from ocrspell.correction.lexicon import FUNCTION_WORD, LISTED
from ocrspell.correction.scoring.scorer import Scored
from ocrspell.correction.selection import MIN_ALTERNATIVE, Proposal, pool_cases
from ocrspell.correction.vocabulary import RARE

# Chosen on the dev sets, of whose right words at most 0.3% may be broken.
HARM_WEIGHTS = {"fr": 2.8, "pl": 0.6}
# A few words may be dialect or a label, of which only the English examples have much.
FEW_WORDS, FEW_WORDS_HARM_WEIGHT = 5, 3.5
EVERYWHERE = 0.8  # the mean posterior of a change that fits all the contexts of its word
NO_OBJECTION, SCORER_TRUST = 0.5, 0.9
RENAMING = 0.5  # what is left of the probability of a change that `_renames` marks


def classify_candidates(batch: Batch, scored: Scored | None) -> list[list[Proposal]]:
    """Propose each candidate that has any chance, with its probability of being right."""
    result: list[list[Proposal]] = [[] for _ in batch.texts]
    if scored is None:
        return result
    features = describe_candidates(batch, scored)
    classifier = shipped_classifier(batch.resources.source)
    chances, harms = classifier.classify(features, _harm_weights(batch, features))
    chances = _with_boundaries(batch, scored, features, chances)
    chances = np.where(_renames(batch, scored, features), chances * RENAMING, chances)
    if caution := batch.resources.model.caution:
        chances = _cautious(features, chances, caution)
    chances, harms = _pooled(scored, features, chances, harms)
    chances = _among_rivals(scored.candidates["first"], chances)

    likely = chances >= MIN_ALTERNATIVE
    candidates = scored.candidates.compress(likely)
    words = candidates["words"]
    common = (batch.words.prior(words).max(1) < RARE + 1) & (
        batch.words.trust(words[:, 0]) == LISTED
    )
    columns = (chances[likely], common & features["unknown"][likely], harms[likely])
    for (section, *change), *odds in zip(
        rewrites(batch, candidates), *(column.tolist() for column in columns), strict=True
    ):
        result[section].append(Proposal(*change, *odds))  # type: ignore[call-arg]
    return [list(pool_cases(*pair)) for pair in zip(batch.texts, result, strict=True)]


def _harm_weights(batch: Batch, features: Features) -> np.ndarray | float:
    lang = batch.resources.model.lang
    if lang == DEFAULT or not batch.resources.printed:
        return 1
    short = features["size"] <= np.log(FEW_WORDS)
    return np.where(short, FEW_WORDS_HARM_WEIGHT, HARM_WEIGHTS.get(lang, 1))


def _among_rivals(first: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """Limit each chance to its share of its rivals' odds: they were judged one by one."""
    odds = np.exp(logit(chances))
    return np.minimum(chances, odds / np.bincount(first, odds)[first])


def _with_boundaries(
    batch: Batch, scored: Scored, features: Features, chances: np.ndarray
) -> np.ndarray:
    """Trust the scorer where a function word only gets its space or its apostrophe back.

    The classifier's labels cannot tell `n a` from `n'a`, and its clean text has lost spaces too.
    """
    words, posterior = scored.candidates["words"], scored.scores.posterior
    common = np.where(words < 0, np.inf, batch.words.prior(words)).min(1) < FUNCTION_WORD
    elides = (features["adds apostrophe"] > 0) & (features["words"] == 1)
    elides &= bool(batch.resources.model.style.elisions)
    parts = (features["words"] == 2) & (features["confusions"] == 1) & (features["growth"] == 1)
    parts &= features["unknown"] & (chances > NO_OBJECTION)
    parts &= not batch.resources.model.conventions.productive  # there an unknown word is no sign
    sure = common & (elides | parts) & (posterior > EVERYWHERE)
    return np.where(sure, np.maximum(chances, SCORER_TRUST * posterior), chances)


def _renames(batch: Batch, scored: Scored, features: Features) -> np.ndarray:
    """Mark the changes of a repeated name to a rare name that the section does not have.

    No context tells Carnoy from Carney, and there are more names than any lexicon holds.
    """
    rare = batch.words.prior(scored.candidates["words"][:, 0]) > RARE
    name = features["capital"] & (features["new name"] > 0.5)
    plain = (features["digits"] + features["marks"] + features["tokens"] == 0) & name & rare
    return plain & (features["repeats"] > 0) & (scored.adaptation.word_count < 0.5)


def _pooled(
    scored: Scored, features: Features, chances: np.ndarray, harms: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give one verdict to all occurrences of a non-word whose change fits every context."""
    group, alike = scored.repetition.group, scored.repetition.posterior > EVERYWHERE
    if not (pooled := alike & features["unknown"] & (features["repeats"] > 0)).any():
        return chances, harms
    fits = pooled & (scored.scores.posterior > 0.5)  # a group holds the word in every case
    sizes = np.bincount(group, fits).clip(min=1)
    chance, harm = ((np.bincount(group, own * fits) / sizes)[group] for own in (chances, harms))
    return np.where(fits, chance, chances), np.where(fits, harm, harms)


def _cautious(features: Features, chances: np.ndarray, caution: float) -> np.ndarray:
    """Allow only a non-word to become one word, and seldom: little is known of the language."""
    plain = features["unknown"] & (features["words"] == 1) & (features["tokens"] == 0)
    # A new ending may be an inflection that the word list lacks.
    return sigmoid(logit(chances) - caution * (2 - features["same end"])) * plain
