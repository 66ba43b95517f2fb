"""Correct the words of a page, with what the engine saw as evidence."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import replace

from ocrspell.correction.boxed.wordedits import WordChange, divide, lay_words, word_changes
from ocrspell.correction.editor import editor_for
from ocrspell.correction.settings import Settings
from ocrspell.document import Box, Page, Word, line_of
from ocrspell.recognition.engines import RecognizedWord
from ocrspell.recognition.evidence import evidence_of


def corrected(
    page: Page, words: Sequence[RecognizedWord], settings: Settings, exact: Set[Box]
) -> Page:
    """`words` are those of the page as they were read. Those with the `exact` boxes stay."""
    recognized = {(word.text, word.box): word for word in words}
    seen = [recognized[word.text, word.box] for block in page.blocks for word in block.words]
    laid = lay_words(
        [[word.text for word in line.words] for line in block.lines] for block in page.blocks
    )
    edits = editor_for(settings).edits(laid.text, evidence_of(seen, laid))
    changes = (
        change
        for change in word_changes(laid, edits)
        if exact.isdisjoint(word.box for word in seen[change.first : change.stop])
    )
    return with_changes(page, changes)


def with_changes(page: Page, changes: Iterable[WordChange]) -> Page:
    """The page with changes to its words, which are counted in order. Kinds and cells stay."""
    words = [word for block in page.blocks for word in block.words]
    # What each word becomes: one, several, or none if it joins another or goes.
    results = [[word] for word in words]
    for change in changes:
        old = words[change.first : change.stop]
        new = _changed(old, change, page.angle) if change.words else [_removed(old)]
        results[change.first : change.stop] = [new, *[[] for _ in old[1:]]]
    following = iter(results)
    blocks = (
        block.with_words(
            _without_specks([new for _ in line.words for new in next(following)])
            for line in block.lines
        )
        for block in page.blocks
    )
    return replace(page, blocks=tuple(block for block in blocks if block.lines))


def _changed(old: list[Word], change: WordChange, angle: float) -> list[Word]:
    whole = line_of(old)
    boxes = divide(whole.box, change.words, angle)
    alternatives = change.alternatives * (len(boxes) == 1)
    return [
        Word(text, whole.raw_text * (i == 0), box, change.confidence, alternatives)
        for i, (text, box) in enumerate(zip(change.words, boxes, strict=True))
    ]


def _removed(old: list[Word]) -> Word:
    whole = line_of(old)
    return Word("", whole.raw_text, whole.box, min(word.confidence for word in old))


def _without_specks(line: list[Word]) -> list[Word]:
    """A neighbour takes over the raw reading of what was removed, so `raw_text` stays whole."""
    kept = [i for i, word in enumerate(line) if word.text and word.raw]
    if not kept:
        return [replace(word, text=word.text or word.raw) for word in line]
    for first, start, stop in zip(kept, [0, *kept[1:]], [*kept[1:], len(line)], strict=True):
        raw = " ".join(word.raw for word in line[start:stop] if word.raw)
        if raw != line[first].raw:
            line[first] = replace(line[first], raw=raw)
    return [word for word in line if word.text]
