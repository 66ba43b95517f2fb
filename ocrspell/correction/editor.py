"""Texts in, edits out: cut them into sections, and send each passage to its language's pipeline."""

import os
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING

from ocrspell.correction.batch import Resources
from ocrspell.correction.dehyphenation import dehyphenate
from ocrspell.correction.edit import Edit, Suggestion
from ocrspell.correction.languages.codes import (
    DEFAULT,
    LANGUAGES,
    TRAINED,
    has_model,
    language_codes,
)
from ocrspell.correction.languages.identify import SAMPLE, clear_language, language_of, passages
from ocrspell.correction.loading import open_model
from ocrspell.correction.methods import CONTEXT, open_method, with_opinion
from ocrspell.correction.model import Model
from ocrspell.correction.normalize.markup import BLOCK_END
from ocrspell.correction.normalize.prose import prose_of
from ocrspell.correction.normalize.view import Substitution, View
from ocrspell.correction.pipeline import Pipeline
from ocrspell.correction.protect.spellings import spellings_of
from ocrspell.correction.selection import Evidence
from ocrspell.correction.settings import Settings
from ocrspell.correction.text.letters import fold
from ocrspell.correction.text.sections import sections
from ocrspell.correction.text.tokens import tokenize
from ocrspell.correction.user_words import user_words

if TYPE_CHECKING:
    from ocrspell.correction.opinion.stages import Opinion
    from ocrspell.correction.quality import Check

BATCH_CHARACTERS = 200_000  # a batch ends with the section that passes this
BATCH_TEXTS = 5000
QUOTED = 300  # characters


class Editor:
    """Corrects by one set of settings. A language's model is loaded when it is first needed."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.user = user_words(dict(settings.words)) if settings.words else None
        self._own_model = open_model(settings.lang, settings.model) if settings.model else None
        self._named = (self._own_model.lang,) if self._own_model else language_codes(settings.lang)
        # This one is assumed if a text does not tell.
        self.lang = next((lang for lang in self._named if self.corrects(lang)), DEFAULT)
        self._pipelines: dict[str, Pipeline] = {}
        self._opinion: Opinion | None = None
        if len(self._named) == 1 or settings.is_slow:
            self.pipeline(self.lang)  # so that what is missing is reported at once

    @property
    def model(self) -> Model:
        return self.pipeline(self.lang).resources.model

    def pipeline(self, lang: str) -> Pipeline:
        if lang not in self._pipelines:
            self._pipelines[lang] = self._open_pipeline(lang)
        pipeline = self._pipelines[lang]
        if self._opinion:
            return replace(pipeline, method=with_opinion(pipeline.method, self._opinion))
        return pipeline

    def with_opinion(self, text: str) -> "Editor":
        """Derive an editor that also draws on another version of the texts that it is given."""
        from ocrspell.correction.opinion.given import GivenOpinion

        self.settings.check_takes_opinion()
        editor = copy(self)
        editor._opinion = GivenOpinion(text)
        return editor

    def edits(self, text: str, evidence: Evidence | None = None) -> list[Edit]:
        if evidence is None:
            return next(self.edits_of_each([text]))[1]
        edits, offset = [], 0
        for section in sections([text]):
            (found,) = self._correct([section], _shifted(evidence, offset))
            edits += [edit.shifted(offset) for edit in found]
            offset += len(section)
        return edits

    def edits_of_each(self, texts: Iterable[str]) -> Iterator[tuple[str, list[Edit]]]:
        """Give each text with its edits. Texts are read a batch ahead."""
        waiting: deque[str] = deque()

        def all_sections() -> Iterator[str]:
            for text in texts:
                if not isinstance(text, str):
                    raise TypeError(f"text must be a str, not {type(text).__name__}")
                waiting.append(text)
                yield from sections([text]) if text else [text]

        edits, offset = [], 0
        for section, found in self.edits_of_sections(all_sections()):
            edits += [edit.shifted(offset) for edit in found]
            offset += len(section)
            if offset == len(waiting[0]):
                yield waiting.popleft(), edits
                edits, offset = [], 0

    def edits_of_sections(self, stream: Iterable[str]) -> Iterator[tuple[str, list[Edit]]]:
        for batch in batches(stream):
            yield from zip(batch, self._correct(batch), strict=True)

    def check(self, texts: Iterable[str]) -> "Check":
        """Estimate the quality of some sections as a whole. Offsets run on from one to the next."""
        from ocrspell.correction.quality import Check, Suspect, check_sections

        words, errors, offset, sample = Counter[str](), 0.0, 0, ""
        suspects: list[Suspect] = []
        for batch in batches(texts):
            sample = sample or "\n".join(batch)[:SAMPLE]
            offsets = list(accumulate(map(len, batch), initial=offset))
            for lang, views in self._by_language(batch).items():
                if self.corrects(lang) or lang in LANGUAGES and has_model(lang):
                    found = check_sections(self.pipeline(lang), list(views.values()))
                    for number, own in zip(views, found, strict=True):
                        words[lang] += own.words
                        errors += own.errors
                        suspects += (suspect.shifted(offsets[number]) for suspect in own.suspects)
            offset = offsets[-1]
        lang = words.most_common(1)[0][0] if words else language_of(sample, self._named)
        rate = round(min(errors / max(words.total(), 1), 1), 4)
        return Check(lang, rate, tuple(sorted(suspects, key=lambda s: s.start)), words.total())

    def known(self, word: str) -> bool:
        """Tell whether a word, or each part of a compound like `l'eau`, is in a word list."""
        resources = self.pipeline(self.language_of_word(word)).resources
        tokens = tokenize([word], resources.model.style)
        parts = [fold(tokens.forms[number].core) for number in tokens.form.tolist()]
        words = resources.vocabulary()
        return (
            bool(parts) and len(word.split()) == 1 and bool(words.trust(words.number(parts)).all())
        )

    def suggest(self, word: str) -> list[Suggestion]:
        pipeline = self.pipeline(self.language_of_word(word))
        return pipeline.method.suggest(pipeline.resources, word)

    def language_of_word(self, word: str) -> str:
        """Choose the language of a lone word.

        A misspelling is often a word of some language, so only an accent or another script leads
        away from the first one.
        """
        if word.isascii() or len(self._named) == 1:
            return self.lang
        lang = language_of(word, self._named or TRAINED)
        return lang if self.corrects(lang) else self.lang

    def corrects(self, lang: str) -> bool:
        """Tell whether text in a language is corrected. A word list's model must be asked for."""
        if not self._named:
            return lang in TRAINED
        return lang in self._named and bool(self._own_model or has_model(lang))

    def other_language(self, text: str) -> str | None:
        """Name the language or script that the text is clearly in, if that is not corrected."""
        lang = clear_language(prose_of(text[:SAMPLE]).text, self.lang)
        return None if lang in self._named or (lang and self.corrects(lang)) else lang

    def _by_language(self, batch: list[str]) -> dict[str, dict[int, View]]:
        """For each language, give the prose of each section that has it, with the others hidden."""
        views: dict[str, dict[int, View]] = defaultdict(dict)
        for number, prose in enumerate(map(prose_of, batch)):
            if len(self._named) == 1:
                views[self._named[0]][number] = prose
                continue
            found = passages(prose.text, self._named)
            sizes = Counter[str]()
            for start, end, lang in found:
                sizes[lang] += end - start
            # A few quoted words are as their author spelt them, and not worth loading a model for.
            for lang in (own for own, n in sizes.items() if n >= min(QUOTED, sizes.total() / 100)):
                others = (Substitution(a, b, BLOCK_END) for a, b, own in found if own != lang)
                views[lang][number] = prose.substituted(others)
        return views

    def _correct(self, batch: list[str], evidence: Evidence | None = None) -> list[list[Edit]]:
        edits: list[list[Edit]] = [[] for _ in batch]
        for lang, views in self._by_language(batch).items():
            if self.corrects(lang):
                found = self.pipeline(lang).edits(list(views.values()), evidence)
            elif self.settings.dehyphenate:
                found = [dehyphenate(v.original, [], self.model.lexicon, v) for v in views.values()]
            else:
                continue
            for number, own in zip(views, found, strict=True):
                edits[number] = _merged(edits[number], own) if edits[number] else own
        return edits

    def _open_pipeline(self, lang: str) -> Pipeline:
        settings, source = self.settings, self.settings.source
        model = self._own_model or open_model(lang)
        error_model = model.errors[source].error_model
        resources = Resources(
            model, source, error_model, spellings_of(lang, model.conventions), self.user
        )
        # The thorough method's own language model knows only English.
        unserved = (
            settings.method == "thorough" and not settings.language_model and lang != self.lang
        )
        method = CONTEXT if unserved else open_method(settings, resources)
        least = (
            method.min_confidence if settings.min_confidence is None else settings.min_confidence
        )
        return Pipeline(resources, method, least, settings.dehyphenate)


def _merged(first: list[Edit], second: list[Edit]) -> list[Edit]:
    """Merge two languages' edits. Both may claim a word that is hyphenated over their border."""
    merged: list[Edit] = []
    for edit in sorted(first + second, key=lambda edit: edit.start):
        if not merged or merged[-1].end <= edit.start:
            merged.append(edit)
    return merged


def _shifted(evidence: Evidence, offset: int) -> Evidence:
    return lambda proposal: evidence(proposal.shifted(offset))


def editor_for(settings: Settings) -> Editor:
    """Get the editor that equal settings share, so a corrector is cheap to make in every task."""
    path = settings.model
    return _editor(settings, os.stat(path).st_mtime_ns if path and os.path.exists(path) else 0)


@lru_cache(maxsize=8)
def _editor(settings: Settings, _model_version: int) -> Editor:
    return Editor(settings)


def batches(stream: Iterable[str]) -> Iterator[list[str]]:
    batch: list[str] = []
    size = 0
    for section in stream:
        batch.append(section)
        size += len(section)
        if size >= BATCH_CHARACTERS or len(batch) == BATCH_TEXTS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
