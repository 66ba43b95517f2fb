"""How well text is corrected. Prints the tables of docs/accuracy.md."""

import json
import lzma
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

import numpy as np
from common import ENGLISH_SETS, heading, row, run_parts
from rapidfuzz import fuzz

from ocrspell import Corrector
from ocrspell.correction.classifier.network import FIXES
from ocrspell.correction.editor import editor_for
from ocrspell.correction.lexicon import Entry, build_lexicon, choose_alphabet
from ocrspell.correction.loading import open_model
from ocrspell.correction.model import save_corrector
from ocrspell.correction.norvig import matches
from ocrspell.correction.settings import make_settings
from ocrspell.evaluation import Tally
from ocrspell.training.corrector.clean import dialect_books, manuals, some_pages
from ocrspell.training.corrector.custom import train_corrector
from ocrspell.training.corrector.heldout import MEASURING, corpus_part
from ocrspell.training.corrector.labels import Labeller
from ocrspell.training.corrector.pairs import Pair, load_pairs

OTHER_SETS = ("icdar-fr", "impresso-fr", "impresso-de", "books-pl")
MODERN_PROSE = ("gum", "oanc", "speeches_federal", "state_dept", "textbooks", "wikipedia")
COLUMNS = ("WER before", "WER", "CER before", "CER", "Word errors removed", "Right words broken")
RENDERED_PAGES = 25
PASSAGE_WORDS = 80
MANUAL_WORDS = 50_000
PIECES = 500
_FRESH = count()


def dev_set(data: Path, name: str) -> list[Pair]:
    return load_pairs(data / "dev" / "text" / f"{name}.jsonl")


def figures(corrector: Corrector, pairs: Sequence[Pair]) -> list[float]:
    return figures_of(corrector.correct_many(pair.read for pair in pairs), pairs)


def figures_of(texts: Iterable[str], pairs: Sequence[Pair]) -> list[float]:
    tally = Tally()
    for pair, corrected in zip(pairs, texts, strict=True):
        tally.add(corrected, pair.truth, pair.read)
    found = tally.figures(with_before=True)
    return [
        found[name]
        for name in (
            "wer_before",
            "wer",
            "cer_before",
            "cer",
            "word_errors_removed",
            "broken_percent",
        )
    ]


def english(data: Path) -> None:
    heading("Set", *COLUMNS)
    for name in (*ENGLISH_SETS, "typos-en"):
        row(
            name,
            *figures(
                Corrector(source="typed" if name == "typos-en" else "ocr"), dev_set(data, name)
            ),
        )


def repeated(data: Path) -> None:
    """Good text with a few plain misreadings, or with three words that are always misread."""
    heading("Set", "Words fixed")
    for name in ("sparse-en", "repeated-en"):
        pairs, tally = dev_set(data, name), Tally()
        for pair, text in zip(pairs, Corrector().correct_many(p.read for p in pairs), strict=True):
            tally.add(text, pair.truth, pair.read)
        row(name, tally.fixed)


def snippets(data: Path) -> None:
    """Right texts of four words, with no language named."""
    heading("Language", "Snippets changed, %")
    for lang in ("fr", "de", "es", "pl"):
        every = " ".join(text for _, text in corpus_part(data / "corpus" / lang, MEASURING)).split()
        starts = random.Random(0).sample(range(len(every) - 4), PIECES * 2)
        texts = [" ".join(every[start : start + 4]) for start in starts]
        row(
            lang,
            round(100 * np.mean(list(map(str.__ne__, texts, Corrector().correct_many(texts)))), 1),
        )


def quality(data: Path) -> None:
    """The error rate that `check` estimates, against the true one of each passage."""
    from scipy.stats import spearmanr

    corrector, rates = Corrector(), []
    for name in (*ENGLISH_SETS, *OTHER_SETS):
        for line in (data / "dev" / "text" / f"{name}.jsonl").read_bytes().splitlines():
            passage, tally = json.loads(line), Tally()
            tally.add(passage["ocr"], passage["truth"])
            if tally.words >= PASSAGE_WORDS:
                estimate = corrector.check(passage["ocr"]).error_rate
                rates.append((100 * estimate, tally.figures()["wer"]))
    estimated, true = np.array(rates).T
    heading("Passages", "Spearman correlation", "Mean absolute error, points")
    row(
        len(rates),
        round(spearmanr(estimated, true)[0], 3),
        round(np.abs(estimated - true).mean(), 2),
    )


def peer(data: Path) -> None:
    """Needs the bench extra."""
    heading("Set, by symspellpy", *COLUMNS[-2:])
    command = [sys.executable, str(Path(__file__).with_name("peer.py")), "symspellpy"]
    for name in (*ENGLISH_SETS, "typos-en"):
        pairs = dev_set(data, name)
        text = "\0".join(pair.read for pair in pairs).encode()
        done = subprocess.run(command, input=text, stdout=subprocess.PIPE, check=True)
        row(name, *figures_of(done.stdout.decode().split("\0"), pairs)[-2:])


def languages(data: Path) -> None:
    heading("Set", *COLUMNS)
    for name in OTHER_SETS:
        row(name, *figures(Corrector(), dev_set(data, name)))


def synthetic(data: Path) -> None:
    """Needs Tesseract with Spanish and Greek, and the torch extra for its font tools."""
    from ocrspell.training.corrector.rendered import rendered_pairs

    heading("Set", *COLUMNS)
    for lang in ("es", "el"):
        documents = [text for _, text in corpus_part(data / "corpus" / lang, MEASURING)]
        with tempfile.TemporaryDirectory() as folder:
            pairs = rendered_pairs(
                Path(folder, "pairs"),
                documents,
                lang,
                "tesseract",
                RENDERED_PAGES,
                [Path("/usr/share/fonts")],
            )
        row(f"rendered-{lang}", *figures(Corrector(lang), pairs))


def clean(data: Path) -> None:
    texts = [
        text
        for name, text in corpus_part(data / "corpus" / "en", MEASURING)
        if name.startswith(MODERN_PROSE)
    ]
    words = sum(len(text.split()) for text in texts)
    edits = sum(len(found) for _, found in editor_for(make_settings()).edits_of_each(texts))
    print(f"\nclean prose: {edits} changes in {words} words, 1 in {words // max(edits, 1)}")


def harm(data: Path) -> None:
    """Every change to these texts is counted as wrong, though a few fix a real misprint."""
    heading("Clean text", "Words", "Changes")
    texts = {
        package: list(some_pages(pages, MANUAL_WORDS, random.Random(0)))
        for package, pages in manuals(data / "packages", MEASURING)
    }
    texts["dialect"] = list(dialect_books(data / "corpus" / "en", MEASURING))
    for name, own in texts.items():
        changes = sum(len(found) for _, found in editor_for(make_settings()).edits_of_each(own))
        row(name, sum(len(text.split()) for text in own), changes)


def calls(data: Path) -> None:
    """Processor time for pieces of 20 words. Each way starts with nothing remembered."""
    heading("Text", "correct, ms", "correct_many, ms", "Ratio")
    for name in ("newspapers-en", "book-en"):
        every = " ".join(pair.read for pair in dev_set(data, name)).split()
        pieces = [" ".join(every[i : i + 20]) for i in range(0, len(every), 20)]
        seconds = []
        for way in (lambda c, texts: map(c.correct, texts), Corrector.correct_many):
            # Equal settings would share what has been looked up.
            corrector = Corrector(min_confidence=0.5 + next(_FRESH) * 1e-9)
            corrector.correct("Tbe rnodel is loaded first.")
            started = time.process_time()
            list(way(corrector, pieces[:PIECES]))
            seconds.append(1000 * (time.process_time() - started) / PIECES)
        row(name, *(f"{s:.2f}" for s in seconds), round(seconds[0] / seconds[1], 1))


def confidence(data: Path) -> None:
    pairs = [pair for name in ENGLISH_SETS for pair in dev_set(data, name)]
    heading("--min-confidence", *COLUMNS[-2:])
    for least in (0.2, 0.35, 0.5, 0.7, 0.9, 0.97):
        row(least, *figures(Corrector(min_confidence=least), pairs)[-2:])
    found = editor_for(make_settings()).edits_of_each(pair.read for pair in pairs)
    judged = np.array(
        [
            (edit.confidence, labeller.label(edit.start, edit.end, edit.replacement) == FIXES)
            for labeller, (_, edits) in zip(map(Labeller, pairs), found, strict=True)
            for edit in edits
        ]
    )
    heading("Confidence", "Edits", "Right, %")
    for low, high in ((0.5, 0.7), (0.7, 0.85), (0.85, 0.95), (0.95, 1.01)):
        right = judged[(judged[:, 0] >= low) & (judged[:, 0] < high), 1]
        row(f"{low} to {min(high, 1)}", len(right), round(100 * right.mean()))


def words(data: Path) -> None:
    heading("List", "First suggestion right, %")
    corrector = Corrector(source="typed")
    lists = {
        name: load_pairs(data / "dev" / "spelling" / f"{name}.tsv")
        for name in ("norvig1", "aspell")
    }
    for name, pairs in lists.items():
        right = [
            [s.word.lower() for s in corrector.suggest(p.read)[:1]] == [p.truth.lower()]
            for p in pairs
        ]
        row(name, round(100 * np.mean(right), 1))
    counts = Counter(
        re.findall(
            r"\w+", lzma.decompress((data / "classic" / "big.txt.xz").read_bytes()).decode().lower()
        )
    )
    entries = {word: Entry(n / 2e6) for word, n in counts.items()}
    found = matches(
        [p.read for p in lists["norvig1"]], [build_lexicon(entries, choose_alphabet(entries))]
    )
    right = [
        (min(near).word if near else pair.read) == pair.truth
        for near, pair in zip(found, lists["norvig1"], strict=True)
    ]
    print(f"\nNorvig's method with the counts of big.txt: {sum(right)} of {len(right)}")


def adaptation(data: Path) -> None:
    """Adapt on the first half of the book, and measure on the second."""
    (book,) = dev_set(data, "book-en")
    middle = book.truth.index("\n\n", len(book.truth) // 2)
    aligned = fuzz.partial_ratio_alignment(book.truth[middle : middle + 300], book.read)
    assert aligned is not None
    first, second = (
        Pair(book.read[: aligned.dest_start], book.truth[:middle]),
        Pair(book.read[aligned.dest_start :], book.truth[middle:]),
    )
    heading("Model", *COLUMNS[-2:])
    row("shipped", *figures(Corrector(), [second])[-2:])
    for name, texts, pairs in (("--text", [first.truth], []), ("--pairs", [], [first])):
        with tempfile.TemporaryDirectory() as folder:
            save_corrector(
                path := Path(folder, "own.model"),
                train_corrector("en", open_model("en"), texts, pairs),
            )
            row(name, *figures(Corrector(model=path), [second])[-2:])


if __name__ == "__main__":
    run_parts(
        __doc__,
        (
            *(english, repeated, peer, confidence, clean, harm, calls, words),
            *(languages, snippets, synthetic, quality, adaptation),
        ),
    )
