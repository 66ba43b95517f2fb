"""The thorough method beside the default one. Prints the tables of docs/thorough.md."""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from common import heading, images_in, row, run_parts
from correction import dev_set, figures, figures_of

from ocrspell import Corrector
from ocrspell.correction.classifier.network import FIXES
from ocrspell.correction.edit import apply_edits
from ocrspell.correction.language_model.llama.finding import DEFAULT_MODEL, packaged_weights
from ocrspell.training.corrector.clean import dialect_books, manuals, some_pages
from ocrspell.training.corrector.heldout import MEASURING
from ocrspell.training.thorough.labels import StrictLabeller

SETS = ("icdar-en", "newspapers-en", "book-en", "impresso-en", "papers-en")
BANDS = (0.0, 0.5, 0.7, 0.85, 0.95, 1.01)
CLEAN_WORDS = 20_000
TIMED_CHARACTERS, TIMED_PAGES = 8000, 4  # of each set; and every nth page for Tesseract


def accuracy(data: Path) -> None:
    default, thorough, judged = Corrector(), Corrector(method="thorough"), []
    heading("Set", "WER before", "WER", "CER before", "CER", "Removed (broken)", "Default method")
    for name in SETS:
        pairs = dev_set(data, name)
        edits = [thorough.edits(pair.read) for pair in pairs]
        texts = [apply_edits(pair.read, own) for pair, own in zip(pairs, edits, strict=True)]
        *rates, removed, broken = figures_of(texts, pairs)
        peer = figures_of(default.correct_many(pair.read for pair in pairs), pairs)
        row(name, *rates, f"{removed} ({broken})", f"{peer[-2]} ({peer[-1]})")
        judged += [
            (edit.confidence, labeller.outcome(edit.start, edit.end, edit.replacement) == FIXES)
            for labeller, own in zip(map(StrictLabeller, pairs), edits, strict=True)
            for edit in own
        ]
    confidences, right = np.array(judged).T
    heading("Confidence", "Edits", "Right, %")
    for low, high in zip(BANDS, BANDS[1:], strict=False):
        if len(band := right[(confidences >= low) & (confidences < high)]):
            row(f"{low} to {min(high, 1)}", len(band), round(100 * band.mean()))


def models(data: Path) -> None:
    """The default weights beside the first release's, on the two smallest sets."""
    names = [DEFAULT_MODEL, *filter(None, [packaged_weights()])]
    heading("Set", *(Path(name).name for name in names))
    for name in SETS[-2:]:
        correctors = (Corrector(method="thorough", language_model=own) for own in names)
        found = (figures(corrector, dev_set(data, name)) for corrector in correctors)
        row(name, *(f"{own[-2]} ({own[-1]})" for own in found))


def other(data: Path) -> None:
    """Clean scans of modern print, and typing."""
    heading("Set", "Removed (broken)", "Default method")
    for name, source in (("tesseract-en", "ocr"), ("typos-en", "typed")):
        correctors = (Corrector(method=method, source=source) for method in ("thorough", "context"))
        found = (figures(corrector, dev_set(data, name)) for corrector in correctors)
        row(name, *(f"{own[-2]} ({own[-1]})" for own in found))


def clean(data: Path) -> None:
    """Every change is counted as wrong. A lone paragraph is too short to show that it is clean."""
    rng, default, thorough = random.Random(0), Corrector(), Corrector(method="thorough")
    packages = [pages for _, pages in manuals(data / "packages", MEASURING)]
    kinds = {
        "Manuals": [page for pages in packages for page in pages],
        "Dialect": list(dialect_books(data / "corpus" / "en", MEASURING)),
    }
    heading("Clean text", "Words", "Changes", "Default method")
    for name, texts in kinds.items():
        pages = list(some_pages(texts, CLEAN_WORDS, rng))
        parts = [part for page in pages for part in page.split("\n\n") if part.count(" ") > 15]
        paragraphs = list(some_pages(parts, CLEAN_WORDS // 4, rng))
        for unit, own in (("pages", pages), ("paragraphs", paragraphs)):
            changes = (sum(len(c.edits(text)) for text in own) for c in (thorough, default))
            row(f"{name}, as {unit}", sum(len(text.split()) for text in own), *changes)


def _on_one_core(command: Sequence[str | Path]) -> tuple[int, float, int]:
    """The words that it prints, its seconds of processor time, and its peak megabytes."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command,
            stdout=output,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"failed: {command[:3]}")
        output.seek(0)
        return len(output.read().split()), usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def speed(data: Path) -> None:
    """Whole processes, start-up included. Tesseract runs before and after, and is pooled."""
    command = [sys.executable, "-m", "ocrspell", "correct", "--method", "thorough", "--jobs", "1"]
    pages = images_in(data / "dev" / "images" / "book-pages")[::TIMED_PAGES]
    with tempfile.TemporaryDirectory() as folder:
        word, text = Path(folder, "word.txt"), Path(folder, "text.txt")
        word.write_text("speling\n")
        whole = ("\n\f".join(pair.read for pair in dev_set(data, name)) for name in SETS)
        text.write_text("\n\f".join(own[:TIMED_CHARACTERS] for own in whole), "utf-8")
        _on_one_core([*command, word])  # which converts the model if need be
        read = [_on_one_core(["tesseract", page, "-"]) for page in pages[::2]]
        runs = {"One word": _on_one_core([*command, word]), "OCR": _on_one_core([*command, text])}
        read += [_on_one_core(["tesseract", page, "-"]) for page in pages[1::2]]
    words, seconds, megabytes = zip(*read, strict=True)
    runs["Tesseract on book pages"] = sum(words), sum(seconds), max(megabytes)
    heading("Task", "Words", "Seconds", "Words a second", "Memory, MB")
    for task, (count, spent, peak) in runs.items():
        row(task, count, f"{spent:.1f}", round(count / spent), peak)


if __name__ == "__main__":
    run_parts(__doc__, [accuracy, models, other, clean, speed])
