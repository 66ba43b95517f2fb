"""The texts to learn from: real OCR, made-up damage, and clean text that looks damaged."""

import random
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.normalize.prose import prose_of
from ocrspell.correction.pipeline import Pipeline, protect
from ocrspell.training.corrector.excerpts import excerpts
from ocrspell.training.corrector.heldout import FITTING, corpus_part
from ocrspell.training.corrector.noise import OcrNoise, TypingNoise, damaged
from ocrspell.training.corrector.pairs import Pair, load_pairs
from ocrspell.training.corrector.recipe import RECIPES
from ocrspell.training.corrector.rendered import rendered_pairs
from ocrspell.training.thorough.wear import Wear

# In words. The language model reads a few hundred a second, so these set the time that it takes.
RENDERED, MADE_UP, JARGON, DIALECT = 12_000, 30_000, 25_000, 6_000
REAL = ("icdar-en", "newspapers-en")  # all of each
CLEAN_PIECE = 250  # words
TECHNICAL = ("technical", "oanc_biomed", "oanc_plos")
SHORT, SHORT_SIZES = 14_000, (100, 200, 400, 800)  # words in all, and characters in each at least
WORN, WORN_SIZES = 60_000, (25, 50, 50, 100, 100, 200, 500)
LIGHT_DAMAGE = 0.035  # the share of characters that are wrong
_SENTENCE_END = re.compile(r"(?<=[a-z]{3})\.\s+(?=[A-Z])")
_DROPPED_LETTERS = re.compile(r"\w['’](?=[ ,])| ['’](?=[a-z])")


def material(
    data: Path, work: Path, fonts: Sequence[Path], first_pass: Pipeline
) -> dict[str, list[Pair]]:
    """Gather the pairs of each kind. Each has only the prose, which is what a method is shown."""
    rng = random.Random(0)
    corpus = list(corpus_part(data / "corpus" / "en", FITTING))
    documents = [text for _, text in corpus]
    rendered = [
        pair
        for engine, pages in RECIPES["en"].rendered.items()
        for pair in rendered_pairs(
            work / f"{engine}-en.jsonl", documents, "en", engine, pages, fonts
        )
    ]
    random.Random(0).shuffle(rendered)
    counts = first_pass.resources.model.errors["ocr"].counts
    noise = OcrNoise(counts, TypingNoise([], ConfusionCounts()))
    texts = excerpts(documents, MADE_UP, rng)
    jargon = _pieces(text for name, text in corpus if name.startswith(TECHNICAL))
    fiction = _pieces(text for name, text in corpus if name.startswith("books"))
    fiction.sort(key=lambda pair: -len(_DROPPED_LETTERS.findall(pair.read)))
    kinds = {name: load_pairs(data / "train" / "text" / f"{name}.jsonl") for name in REAL}
    real = [pair for pairs in kinds.values() for pair in pairs]
    kinds |= {
        "short": _first(short_documents([*real, *rendered], random.Random(0)), SHORT),
        "rendered": _first(rendered, RENDERED),
        "made-up": damaged(texts, noise, rng),
        "worn": damaged(list(some_excerpts(documents, rng)), Wear(counts), rng),
        "jargon": _first(_most_tempting(jargon, first_pass), JARGON),
        "dialect": _first(_most_tempting(_first(fiction, 4 * DIALECT), first_pass), DIALECT),
    }
    return {
        kind: [Pair(*(prose_of(side).text for side in pair)) for pair in pairs]
        for kind, pairs in kinds.items()
    }


def some_excerpts(documents: Sequence[str], rng: random.Random) -> Iterator[str]:
    """Of a paragraph or a page, some in columns and some under a heading."""
    words, lengths = WORN, list(map(len, documents))
    while words > 0:
        tokens, size = rng.choices(documents, lengths)[0].split(" "), rng.choice(WORN_SIZES)
        start = rng.randrange(max(len(tokens) - size, 1))
        excerpt = tokens[start : start + size]
        for _ in range(rng.randrange(2 + size // 100)):
            at, count = rng.randrange(len(excerpt)), rng.randint(1, 4)
            excerpt[at : at + count] = map(str.upper, excerpt[at : at + count])
        parts, width = " ".join(excerpt).split("\n"), rng.choice((40, 50, 70, 10**6, 10**6))
        yield "\n\n".join(textwrap.fill(part, width) for part in parts)
        words -= len(excerpt)


def short_documents(pairs: Sequence[Pair], rng: random.Random) -> list[Pair]:
    """Lightly damaged pieces. Without them, every short text with few errors is a clean one."""
    pieces = []
    for read, truth in pairs:
        start = true_start = 0
        size = rng.choice(SHORT_SIZES)
        for block in Levenshtein.editops(read, truth, score_hint=64).as_matching_blocks():
            for stop in _SENTENCE_END.finditer(read, block.a, block.a + block.size):
                if stop.end() - start > size:
                    end, true_end = stop.end(), stop.end() + block.b - block.a
                    pieces.append(Pair(read[start:end].strip(), truth[true_start:true_end].strip()))
                    start, true_start, size = end, true_end, rng.choice(SHORT_SIZES)
    rng.shuffle(pieces)
    return [pair for pair in pieces if 0 < Levenshtein.normalized_distance(*pair) < LIGHT_DAMAGE]


def _pieces(documents: Iterable[str]) -> list[Pair]:
    pieces = []
    for document in documents:
        words = document.replace("\n", "\n\n").split(" ")
        pieces += [" ".join(words[i : i + CLEAN_PIECE]) for i in range(0, len(words), CLEAN_PIECE)]
    return [Pair(piece, piece) for piece in pieces]


def _most_tempting(pairs: list[Pair], first_pass: Pipeline) -> list[Pair]:
    """First those in which the first pass has the most to propose."""
    batch = protect([prose_of(pair.read).text for pair in pairs], first_pass.resources)
    assert batch
    found = first_pass.propose(batch)
    counts = [
        len({pair.read[p.start : p.end] for p in own})
        for pair, own in zip(pairs, found, strict=True)
    ]
    return [pairs[i] for i in sorted(range(len(pairs)), key=lambda i: -counts[i])]


def _first(pairs: Sequence[Pair], words: int) -> list[Pair]:
    for count, pair in enumerate(pairs):
        if words <= 0:
            return list(pairs[:count])
        words -= len(pair.read.split())
    return list(pairs)
