"""Tell whether print has the long s. Where it has, ſ is given as s; elsewhere it is a worn f."""

import math
import re
from collections.abc import Sequence

from ocrspell.correction.text.letters import unaccented

LONG_S = "ſ"
ROUND_S_WITHIN_WORD = re.compile(r"(?<!ſ)s(?=[a-zà-ÿ])")  # print with a long s seldom has one
# Long s for each f on a page. Old print has about three, and misreading gives under a twentieth.
DOUBTFUL_RATIO = 0.4
PAGE_WEIGHT, MOST_FROM_PAGE = 2.0, 2.5  # in letters of one line
INTERCHANGED = str.maketrans({"v": "u", "j": "i", "y": "i", "z": "s", "ß": "ss"})


def uses_long_s(lines: Sequence[str]) -> list[bool]:
    """For each line of a page as it was decoded. A page may mix blackletter with roman type."""
    page = " ".join(lines)
    ratio = (page.count(LONG_S) + 0.5) / (page.count("f") + 2)
    prior = max(
        -MOST_FROM_PAGE, min(PAGE_WEIGHT * math.log(ratio / DOUBTFUL_RATIO), MOST_FROM_PAGE)
    )
    return [
        line.count(LONG_S) - len(ROUND_S_WITHIN_WORD.findall(line)) + prior > 0 for line in lines
    ]


def are_old_variants(word: str, other: str) -> bool:
    """Whether they differ only in accents, and in letters that early printers interchanged."""
    first, second = (unaccented(each.lower()).translate(INTERCHANGED) for each in (word, other))
    return first == second
