"""How many words the desk stops at, and how many of the wrong ones are among them."""

from collections.abc import Iterator
from pathlib import Path

from common import heading, images_in, row, run_parts, truth_of
from rapidfuzz.distance import Levenshtein

from ocrspell.reading import make_reader
from ocrspell.web.desk.doubts import fast_editor, with_doubts
from ocrspell.web.desk.places import CLEAR, SLIGHT, USUAL, Place, places_of

SETS = ("book-pages", "office-pages", "magazine-pages")
LEVELS = {"Clear doubts": CLEAR, "Doubts": USUAL, "The slightest doubt": SLIGHT}
_SAME_MARKS = str.maketrans("‘’“”—–", "''\"\"--")
MOST_UNLIKE = 0.6  # a word that is further from its truth is out of order, not misread


def _plain(text: str) -> str:
    return text.translate(_SAME_MARKS).replace("--", "-")


def _judged(places: list[Place], truth: str) -> Iterator[tuple[Place, bool]]:
    """Each word, and whether it is wrong. A truth has its own hyphens and spaces."""
    read, true = [_plain(place.text) for place in places], _plain(truth).split()
    known = set(true)
    for step in Levenshtein.opcodes(read, true):
        for i in range(step.src_start, step.src_end):
            before, after = read[max(i - 1, 0) : i + 1], read[i : i + 2]
            if any(word.endswith("-") for word in before):
                continue
            if known & {"".join(before), "".join(after)} or known >= set(read[i].split()):
                yield places[i], False
            elif step.tag == "replace":
                own = true[step.dest_start + i - step.src_start]
                if Levenshtein.normalized_distance(read[i], own) <= MOST_UNLIKE:
                    yield places[i], True


def stops(data: Path) -> None:
    reader = make_reader()
    editor = fast_editor(reader.correction)
    words = [
        word
        for name in SETS
        for image in images_in(data / "dev" / "images" / name)
        for page in reader.pages(image)
        for word in _judged(with_doubts(places_of(page), editor), truth_of(image))
    ]
    wrong = [place for place, is_wrong in words if is_wrong]
    print(f"{len(words):,} words, of which {len(wrong)} are wrong")
    heading("Stop at changes and", "Words stopped at, %", "Wrong words among them")
    for name, least in LEVELS.items():
        stopped = sum(place.urgency >= least for place, _ in words)
        found = sum(place.urgency >= least for place in wrong)
        row(name, f"{100 * stopped / len(words):.1f}", f"{found} of {len(wrong)}")


if __name__ == "__main__":
    run_parts(__doc__, [stops])
