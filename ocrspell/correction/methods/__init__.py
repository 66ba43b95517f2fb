"""The methods. Each is a list of candidate sources, a scorer and a classifier for the pipeline."""

from typing import Any

from ocrspell.correction.batch import Resources
from ocrspell.correction.candidates import rules, sources, unlisted
from ocrspell.correction.classifier.proposals import classify_candidates
from ocrspell.correction.pipeline import Method
from ocrspell.correction.scoring.scorer import score_in_context
from ocrspell.correction.settings import Settings
from ocrspell.correction.suggestions import suggest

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
