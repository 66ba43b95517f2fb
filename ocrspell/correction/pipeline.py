"""The one pipeline of every method: normalize, protect, generate, score, classify, select."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ocrspell.common.arrays import collector_paused
from ocrspell.correction.batch import Batch, Resources
from ocrspell.correction.dehyphenation import dehyphenate
from ocrspell.correction.edit import Edit, Suggestion
from ocrspell.correction.normalize.repairs import repaired
from ocrspell.correction.normalize.view import View
from ocrspell.correction.protect.changes import withhold
from ocrspell.correction.protect.tokens import protect_tokens
from ocrspell.correction.selection import Evidence, Proposal, choose, with_repairs
from ocrspell.correction.text.tokens import tokenize
from ocrspell.correction.vocabulary import describe_forms

Candidates = TypeVar("Candidates")
Scored = TypeVar("Scored")
Proposals = list[list[Proposal]]  # for each section of a batch; they may overlap


@dataclass(frozen=True)
class Method(Generic[Candidates, Scored]):
    """The three stages in which methods differ. Each passes its own types from one to the next."""

    sources: Sequence[Callable[[Batch], Candidates]]
    scorer: Callable[[Batch, list[Candidates]], Scored]
    classifier: Callable[[Batch, Scored], Proposals]
    suggest: Callable[[Resources, str], list[Suggestion]]  # for a lone word
    min_confidence: float = 0.5

    def generate(self, batch: Batch) -> list[Candidates]:
        return [source(batch) for source in self.sources]

    def propose(self, batch: Batch) -> Proposals:
        """Generate, score and classify. One method's proposals can be another's candidates."""
        return self.classifier(batch, self.scorer(batch, self.generate(batch)))


@dataclass(frozen=True)
class Pipeline:
    """Corrects sections of one language by one method."""

    resources: Resources
    method: Method[Any, Any]
    min_confidence: float
    dehyphenate: bool = False

    def edits(self, prose: Sequence[View], evidence: Evidence | None = None) -> list[list[Edit]]:
        """Correct each section, given as its `prose_of`. The edits are on the original sections."""
        views = [self.normalize(view) for view in prose]
        batch = protect([view.text for view in views], self.resources)
        proposals = self.propose(batch) if batch else [[] for _ in views]
        return [self.select(*section, evidence) for section in zip(views, proposals, strict=True)]

    def normalize(self, prose: View) -> View:
        return repaired(prose, self.resources.model, self.resources.user)

    @collector_paused()
    def propose(self, batch: Batch) -> Proposals:
        """Generate, score and classify, and withhold what no method may do."""
        return withhold(batch, self.method.propose(batch))

    def select(
        self, view: View, proposals: list[Proposal], evidence: Evidence | None
    ) -> list[Edit]:
        """Map proposals to the original, weigh in what the engine saw, and keep the best."""
        if view.parent:
            changes = ((view.restored(*proposal[:3]), proposal) for proposal in proposals)
            proposals = [Proposal(*change, *p[3:]) for change, p in changes if change]
        if evidence:
            proposals = [p._replace(probability=evidence(p)) for p in proposals]
        edits = choose(view.original, proposals, self.min_confidence)
        edits = with_repairs(view.original, edits, view.repairs(), self.min_confidence)
        if self.dehyphenate:
            return dehyphenate(view.original, edits, self.resources.model.lexicon, view)
        return edits


@collector_paused()
def protect(texts: Sequence[str], resources: Resources) -> Batch | None:
    """Tokenise normalised texts, and mark what must stay. None if they hold no word."""
    tokens = tokenize(texts, resources.model.style)
    if not len(tokens):
        return None
    words = resources.vocabulary()
    forms = describe_forms(tokens.forms, words)
    protection = protect_tokens(tokens, forms, words, resources.spellings, resources.printed)
    return Batch(resources, texts, tokens, forms, words, protection)
