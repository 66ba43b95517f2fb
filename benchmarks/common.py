"""What the benchmarks share."""

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path

ENGLISH_SETS = ("newspapers-en", "icdar-en", "book-en", "impresso-en", "papers-en", "tesseract-en")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def images_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix != ".txt")


def truth_of(image: Path) -> str:
    return image.with_suffix(".gt.txt").read_text("utf-8")


def run_parts(description: str | None, parts: Iterable[Callable[[Path], None]]) -> None:
    named = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder described in corpora/README.md")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(named)} (default: all)")
    arguments = parser.parse_args()
    for name in arguments.parts or named:
        if name not in named:
            parser.error(f"there is no part {name}")
        named[name](arguments.data)
