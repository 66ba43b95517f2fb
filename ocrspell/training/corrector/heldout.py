"""Split a corpus by document, so that no classifier learns from text that the n-grams know."""

from collections.abc import Iterator
from pathlib import Path

from ocrspell.training.corpus import documents, text_files

LANGUAGE, FITTING, MEASURING = "language", "fitting", "measuring"
CYCLE = 50


def corpus_part(folder: Path, wanted: str) -> Iterator[tuple[str, str]]:
    """Read one part as (file name, document). One in 50 is for fitting, and one for measuring."""
    for path in text_files([folder]):
        for i, document in enumerate(documents(path, most_lines=200)):
            if {1: FITTING, CYCLE // 2: MEASURING}.get(i % CYCLE, LANGUAGE) == wanted:
                yield path.name.partition(".")[0], document
