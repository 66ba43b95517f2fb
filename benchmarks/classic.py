"""The classic methods on the reports' own data. Prints the figures of docs/classic.md."""

import json
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from common import run_parts, truth_of
from PIL import Image
from rapidfuzz.distance import Levenshtein
from sklearn.metrics import recall_score

from ocrspell.classic import contours
from ocrspell.classic.teaching import page_lessons
from ocrspell.classic.typeface import contour_shapes
from ocrspell.evaluation import Tally


def _run(*arguments: object, stdin: str = "") -> str:
    command = [sys.executable, "-m", "ocrspell", *map(str, arguments)]
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def _balanced(truth: Sequence[str] | np.ndarray, guess: Sequence[str] | np.ndarray) -> str:
    return f"{recall_score(truth, guess, labels=np.unique(truth), average='macro'):.2%}"


def network(data: Path) -> None:
    for options in ([], ["--merge-case"], ["--split-by-font"]):
        print(
            *options,
            _run("glyphs", data / "classic" / "chars74k-fnt-32.npz", "--method", "cnn", *options),
        )


def chain(data: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "cnn.model")
        _run(
            "train",
            "glyphs",
            data / "classic" / "chars74k-fnt-32.npz",
            "--method",
            "cnn",
            "--merge-case",
            "--epochs",
            2,
            "-o",
            model,
        )
        raw = _run(data / "classic" / "words" / "parameter.png", "--model", model, "--raw")
    print(
        f"cut and classified: {raw.strip()}; corrected: "
        f"{_run('correct', '--method', 'norvig', stdin=raw)}"
    )


def typeface(data: Path) -> None:
    pages = data / "classic" / "course-pages"
    lesson, unseen = pages / "text1_v3.png", pages / "text2_150dpi_rot.png"
    lessons, unit = page_lessons(lesson, lesson.with_suffix(".gt.txt"), "projections", print)
    named = [
        (glyph, c)
        for own in lessons
        for glyph, c in zip(own.glyphs, own.characters, strict=True)
        if c
    ]
    shapes, labels = (
        contour_shapes([glyph for glyph, _ in named], unit),
        np.array([c for _, c in named]),
    )
    rng, test = np.random.default_rng(0), np.zeros(len(labels), bool)
    for members in (np.flatnonzero(labels == c) for c in np.unique(labels)):
        test[rng.permutation(members)[: round(0.3 * len(members))]] = True
    print(
        "contours, 70/30 split:",
        _balanced(labels[test], contours.classify(shapes[~test], labels[~test], shapes[test])),
    )
    for method, cut in (
        ("contours", "projections"),
        ("pixels", "paths"),
        ("pixels", "projections"),
    ):
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "face.model")
            _run(
                "train",
                "glyphs",
                lesson,
                lesson.with_suffix(".gt.txt"),
                "--method",
                method,
                "--cut",
                cut,
                "-o",
                model,
            )
            started = time.perf_counter()
            text = _run(unseen, "--model", model, "--raw")
        seconds, tally = time.perf_counter() - started, Tally()
        tally.add(text, truth_of(unseen))
        truth, guess = ("".join(side.split()) for side in (truth_of(unseen), text))
        aligned = ["?"] * len(truth)
        for block in Levenshtein.editops(truth, guess).as_matching_blocks():
            aligned[block.a : block.a + block.size] = guess[block.b : block.b + block.size]
        print(
            f"{method} by {cut}: balanced {_balanced(list(truth), aligned)}, CER "
            f"{tally.figures()['cer']}%, {seconds:.1f} s"
        )
    for name in ("text2_150dpi_rot", "text1_rot"):
        skews = [
            json.loads(_run("inspect", pages / f"{name}.png", "--json", "--skew", how))["skew"]
            for how in ("fourier", "profile")
        ]
        print(f"skew of {name}: {skews[0]} by the spectrum, {skews[1]} by the profile")


def glyphs(data: Path) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(data / "classic" / "polytonic-chars.tar.gz") as archive,
    ):
        archive.extractall(folder, filter="data")
        started = time.perf_counter()
        print(
            _run("glyphs", Path(folder, "polytonic-chars")),
            f"{time.perf_counter() - started:.1f} s in all",
        )


def lines(data: Path) -> None:
    clean = data / "classic" / "line-stats" / "5.png"
    pixels = np.array(Image.open(clean).convert("L"))
    places = np.random.default_rng(0).integers(pixels.size, size=(2, 55_000))
    pixels.flat[places[0]], pixels.flat[places[1]] = 255, 0
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(pixels).save(noisy := Path(folder, "noisy.png"))
        for image, *options in (
            (clean,),
            (noisy,),
            (clean, "--method", "report"),
            (noisy, "--method", "report", "--median"),
        ):
            found = json.loads(_run("inspect", image, "--json", *options))["lines"]
            print(image.stem, *options, "words:", *(line["words"] for line in found))


if __name__ == "__main__":
    run_parts(__doc__, (network, chain, typeface, glyphs, lines))
