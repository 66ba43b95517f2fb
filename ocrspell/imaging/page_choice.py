"""Which pages of a file are wanted."""

import operator
import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from ocrspell.errors import InputError, SettingError

PageNumbers = str | int | Iterable[int]
MOST_NAMED = 12  # runs of pages in a message
_RANGE = re.compile(r"(?=.*\d)(\d{0,18})(?:(-)(\d{0,18}))?")


class PageChoice:
    """Page numbers from 1, given as "1-3,7,10-" or as numbers. None chooses every page."""

    ranges: Sequence[tuple[int, int | None]]

    def __init__(self, pages: PageNumbers | None = None) -> None:
        if pages is None:
            self.ranges = [(1, None)]
        else:
            self.ranges = _parsed(pages) if isinstance(pages, str) else _numbered(pages)
        if not self.ranges or any(
            low < 1 or (high is not None and high < low) for low, high in self.ranges
        ):
            raise SettingError(f"cannot make sense of pages {pages!r}: give them as 1-3,7,10-")

    def among(self, count: int, name: str) -> list[int]:
        if missing := [low for low, _ in self.ranges if low > count]:
            raise InputError(f"{name}: has no page {missing[0]}, only {count} in all")
        return sorted(
            {n for low, high in self.ranges for n in range(low, min(high or count, count) + 1)}
        )


def _parsed(pages: str) -> list[tuple[int, int | None]]:
    parts = [_RANGE.fullmatch(part) for part in pages.replace(" ", "").removesuffix(",").split(",")]
    if not all(parts):
        return []
    return [
        (int(low or 1), int(high) if high else None if dash else int(low))
        for low, dash, high in (part.groups() for part in parts if part)
    ]


def _numbered(pages: int | Iterable[int]) -> list[tuple[int, int | None]]:
    try:
        numbers = map(operator.index, pages if isinstance(pages, Iterable) else [pages])
        return [(number, number) for number in numbers]
    except TypeError as error:
        raise TypeError(f'pages must be whole numbers or like "1-3,7", not {pages!r}') from error


def named_pages(numbers: Sequence[int]) -> str:
    """Rising numbers for a message, as "page 3" or "pages 1-3, 7"."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0]))
    names = [str(run[0]) + f"-{run[-1]}" * (len(run) > 1) for run in runs]
    shown = ", ".join(names[:MOST_NAMED]) + ", ..." * (len(names) > MOST_NAMED)
    return f"page{'s' * (len(numbers) > 1)} {shown}"
