"""The methods. Each is a list of candidate sources, a scorer and a classifier for the pipeline."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ocrspell.correction.batch import Batch, Resources
from ocrspell.correction.candidates import rules, sources, unlisted
from ocrspell.correction.classifier.network import shipped_classifier
from ocrspell.correction.classifier.proposals import classify_candidates
from ocrspell.correction.pipeline import Method
from ocrspell.correction.scoring.scorer import score_in_context
from ocrspell.correction.settings import Settings
from ocrspell.correction.suggestions import suggest

if TYPE_CHECKING:
    from ocrspell.correction.opinion.stages import Opinion

CONTEXT = Method(
    sources=(
        sources.similar_words,
        sources.joined_words,
        sources.own_words,
        unlisted.unlisted_words,
        rules.false_capitals,
        rules.numbers,
        rules.specks,
    ),
    scorer=score_in_context,
    classifier=classify_candidates,
    suggest=suggest,
)


def open_method(settings: Settings, resources: Resources) -> Method[Any, Any]:
    """Assemble the method that the settings name. No other is imported."""
    if settings.method == "norvig":
        return _norvig()
    if settings.method == "thorough":
        return _thorough(resources, settings.language_model)
    if settings.method == "llm":
        return _llm(settings)
    return CONTEXT


def _norvig() -> Method[Any, Any]:
    from ocrspell.correction import norvig

    return Method(
        sources=(norvig.nearest_words,),
        scorer=norvig.score_by_frequency,
        classifier=norvig.propose_commonest,
        suggest=norvig.suggest,
        min_confidence=0.0,
    )


def _thorough(resources: Resources, language_model: str | None) -> Method[Any, Any]:
    """The default method makes a first pass, whose proposals seed the beam search."""
    from ocrspell.correction.thorough.opening import find_weights

    weights = find_weights(resources.model.lang, language_model)
    from ocrspell.correction.thorough import stages

    return Method(
        sources=(stages.BeamSearch(resources, weights, first_pass=CONTEXT),),
        scorer=stages.score_by_language_model,
        classifier=stages.classify_replacements,
        suggest=suggest,  # a lone word gives the language model nothing to go by
    )


def _llm(settings: Settings) -> Method[Any, Any]:
    from ocrspell.correction.opinion.llm import ModelOpinion

    return with_opinion(CONTEXT, ModelOpinion(settings))


def with_opinion(first_pass: Method[Any, Any], opinion: "Opinion") -> Method[Any, Any]:
    """Add a second opinion's changes to a method's proposals, and judge them all together."""
    from ocrspell.correction.opinion import stages

    return Method(
        sources=(stages.SecondOpinion(opinion, first_pass, detector=_damage),),
        scorer=stages.score_candidates,
        classifier=stages.classify_candidates,
        suggest=first_pass.suggest,
    )


def _damage(batch: Batch) -> np.ndarray:
    """Give each token's probability of being wrong."""
    from ocrspell.correction.classifier.detector import RIGHT, describe_tokens

    features = describe_tokens(batch, CONTEXT.scorer(batch, CONTEXT.generate(batch)))
    return 1 - shipped_classifier("detector").outcomes(features)[:, RIGHT]
