"""Time whole processes on one core, each beside its peer. Prints the figures of docs/speed.md."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from common import ENGLISH_SETS, heading, images_in, row, run_parts

from ocrspell.training.corpus import paragraphs, text_files
from ocrspell.training.corrector.pairs import load_pairs

HERE = Path(__file__).parent
OCRSPELL = [str(Path(sys.executable).with_name("ocrspell"))]
PEER = [sys.executable, str(HERE / "peer.py")]
COLUMNS = ("Task", "ocrspell, s", "Memory, MB", "Peer", "Peer, s", "Ratio")
Command = Sequence[str | Path]


def _timed(command: Command, stdin: Path | str = os.devnull, cores: int = 1) -> tuple[float, int]:
    """Seconds and peak megabytes."""
    chosen = sorted(os.sched_getaffinity(0))[-cores:]
    with open(stdin, "rb") as source:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=source,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            preexec_fn=lambda: os.sched_setaffinity(0, chosen),
        )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command[:3]}")
    return time.perf_counter() - started, usage.ru_maxrss // 1024


def _beside(
    task: str,
    ours: Command,
    peer_name: str,
    peer: Command,
    stdin: Path | str = os.devnull,
    repeats: int = 1,
) -> None:
    runs = [(_timed(ours, stdin), _timed(peer, stdin)) for _ in range(repeats)]
    (seconds, megabytes), (peer_seconds, _) = (min(side) for side in zip(*runs, strict=True))
    row(
        task,
        f"{seconds:.2f}",
        megabytes,
        peer_name,
        f"{peer_seconds:.2f}",
        f"{seconds / peer_seconds:.2f}",
    )


def _english_text(data: Path) -> str:
    sets = (
        load_pairs(data / "dev" / "text" / f"{name}.jsonl") for name in (*ENGLISH_SETS, "typos-en")
    )
    return "".join(pair.read + "\n\f" for pairs in sets for pair in pairs)


def correcting(data: Path) -> None:
    heading(*COLUMNS)
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "text")
        text.write_text("speling\n")
        _beside(
            "One word, cold start",
            [*OCRSPELL, "correct"],
            "pyspellchecker",
            [*PEER, "pyspellchecker"],
            text,
            7,
        )
        text.write_text(_english_text(data), "utf-8")
        _beside(
            "All English dev text",
            [*OCRSPELL, "correct"],
            "symspellpy",
            [*PEER, "symspellpy"],
            text,
            2,
        )


def reading(data: Path) -> None:
    heading(*COLUMNS)
    word = HERE.parent / "examples" / "word.png"
    _beside(
        "word.png, cold start",
        [*OCRSPELL, word],
        "Tesseract",
        ["tesseract", word, "-", "--psm", "7"],
        repeats=5,
    )
    pages = images_in(data / "dev" / "images" / "book-pages")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pages").write_text("".join(f"{page}\n" for page in pages))
        _beside(
            f"{len(pages)} book pages",
            [*OCRSPELL, *pages],
            "Tesseract",
            ["tesseract", Path(folder, "pages"), "-"],
        )


def paddle(data: Path) -> None:
    heading(*COLUMNS)
    pages = images_in(data / "dev" / "images" / "book-pages")
    for size in ("tiny", "small"):
        peer = [sys.executable, HERE / "peer_reading.py", f"paddle-{size}", *pages]
        _beside(f"{len(pages)} book pages", [*OCRSPELL, *pages], f"PP-OCRv6 {size}", peer)


def cores(data: Path) -> None:
    pages = images_in(data / "dev" / "images" / "book-pages") * 3
    one, two = (_timed([*OCRSPELL, *pages, "--jobs", str(n)], cores=n)[0] for n in (1, 2))
    print(
        f"\n{len(pages)} book pages: {one:.1f} s on one core, {two:.1f} s on two, {one / two:.2f} "
        "times as fast"
    )


def stream(data: Path) -> None:
    """Takes some minutes."""
    heading("Text, MB", "Seconds", "Memory, MB")
    piece = _english_text(data).replace("\f", "").encode()
    with tempfile.TemporaryDirectory() as folder:
        for megabytes in (10, 100):
            with open(path := Path(folder, "text"), "wb") as file:
                file.writelines([piece] * round(megabytes * 1e6 / len(piece)))
            seconds, memory = _timed([*OCRSPELL, "correct"], path)
            row(round(path.stat().st_size / 1e6), round(seconds), memory)


def training(data: Path) -> None:
    heading("train corrector on 5 million words", "Seconds", "Memory, MB")
    with tempfile.TemporaryDirectory() as folder:
        with open(path := Path(folder, "text.txt"), "w", encoding="utf-8") as file:
            words = 0
            for paragraph in chain(*map(paragraphs, text_files([data / "corpus" / "en"]))):
                print(paragraph, file=file)
                if (words := words + len(paragraph.split())) >= 5e6:
                    break
        train = [*OCRSPELL, "train", "corrector", "--text", path, "-o", Path(folder, "model")]
        for task, lang in (("Adapting English", "en"), ("A new language", "xx")):
            seconds, memory = _timed([*train, "--lang", lang])
            row(task, round(seconds), memory)


if __name__ == "__main__":
    run_parts(__doc__, (correcting, reading, paddle, cores, training, stream))
