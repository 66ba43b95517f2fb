"""Teach a reader more, from transcribed lines or from fonts and text, and keep its best state."""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein

from ocrspell.errors import InputError
from ocrspell.recognition.decoding import decode
from ocrspell.training.corpus import paragraphs, text_files
from ocrspell.training.fitting import Task, fit
from ocrspell.training.reader.batches import LineSet, Material, Sample, batches
from ocrspell.training.reader.export import load_network, save_reader
from ocrspell.training.reader.fonts import FontSet, find_fonts
from ocrspell.training.reader.loss import reader_loss
from ocrspell.training.reader.network import LineNetwork
from ocrspell.training.reader.scanned import TRUTH_SUFFIX, load_lines, plain_strip
from ocrspell.training.reader.texts import TextSource

TUNING_RATE = 1e-3
HELD_OUT_EVERY, MOST_HELD_OUT = 10, 150
REAL_SHARE = 0.3
CALIBRATION_STRIPS = 100


def train_reader(
    base: Path,
    lines: Sequence[Path],
    fonts: Sequence[Path],
    texts: Sequence[Path],
    output: Path,
    minutes: float,
    report: Callable[[str], None],
) -> None:
    scanned = [line for source in lines for line in load_lines(source)]
    if lines and not scanned:
        raise InputError(f"{lines[0]}: holds no NAME.png beside a NAME{TRUTH_SUFFIX}")
    characters = {c for line in scanned for c in line.text} | _common_characters(texts)
    network, alphabet = load_network(base, "".join(characters))
    held_out = scanned[HELD_OUT_EVERY // 2 :: HELD_OUT_EVERY][:MOST_HELD_OUT]
    taught = [line for line in scanned if all(line is not other for other in held_out)]
    material = Material([LineSet(taught, REAL_SHARE)] if taught else [])
    if fonts:
        source = TextSource([(path, 1.0) for path in texts], alphabet)
        faces = find_fonts(fonts, alphabet, source.commonest_letters())
        if not faces:
            raise InputError(f"{fonts[0]}: holds no font with the letters of the text")
        material = Material(material.line_sets, source, FontSet(faces))
    rng = random.Random(-1)
    checks = [Sample(plain_strip(line), line.text) for line in held_out]
    checks = checks or [material.sample(rng) for _ in range(MOST_HELD_OUT)]
    tune(network, alphabet, material, checks, output, minutes, TUNING_RATE, report)


def tune(
    network: LineNetwork,
    alphabet: str,
    material: Material,
    checks: Sequence[Sample],
    output: Path,
    minutes: float,
    rate: float,
    report: Callable[[str], None],
) -> None:
    """Train, and write the model whenever it reads `checks` no worse than before."""
    rng = random.Random(-2)
    samples = [material.sample(rng).strip for _ in range(CALIBRATION_STRIPS)]

    def review(candidate: LineNetwork, best: float) -> tuple[float, str]:
        error = character_error(candidate, alphabet, checks)
        remarks = [f"CER {error:.2%} on held-out lines"] if checks else []
        if error <= best:
            save_reader(output, candidate, alphabet, samples)
            remarks.append("saved")
        return min(error, best), ", ".join(remarks)

    checkpoint = output.with_name(output.name + ".checkpoint")
    task = Task(alphabet, partial(batches, material), partial(reader_loss, alphabet=alphabet))
    fit(network, task, minutes, checkpoint, report, review, rate)
    checkpoint.unlink()


@torch.no_grad()
def character_error(network: LineNetwork, alphabet: str, checks: Sequence[Sample]) -> float:
    network.eval()
    errors = 0
    for check in checks:
        scores = network(torch.from_numpy(check.strip.astype(np.float32) / 255)[None, None])
        read = decode(scores[:, 0, : len(alphabet) + 1].numpy(), alphabet).text.strip()
        errors += Levenshtein.distance(read.replace("ſ", "s"), (check.text or "").replace("ſ", "s"))
    return errors / max(sum(len(check.text or "") for check in checks), 1)


def _common_characters(paths: Sequence[Path]) -> set[str]:
    """Those that the text has often enough to be learned."""
    counts: Counter[str] = Counter()
    for path in text_files(paths):
        for paragraph in paragraphs(path):
            counts.update(paragraph)
    least = counts.total() / 100_000
    return {c for c, count in counts.items() if count > least and c.isprintable()}
