"""Which pages of a file are wanted."""

import re
from collections.abc import Sequence

from ocrspell.errors import InputError, SettingError


class PageChoice:
    """Page numbers from 1, given as "1-3,7,10-" or as numbers. None chooses every page."""

    ranges: Sequence[tuple[int, int | None]]

    def __init__(self, pages: str | Sequence[int] | None = None) -> None:
        if not isinstance(pages, str):
            self.ranges = [(1, None)] if pages is None else [(n, n) for n in pages]
        elif re.fullmatch(r"(?:(?:\d+-?\d*|-\d+)(?:,|$))+", text := pages.replace(" ", "")):
            parts = (part.partition("-") for part in text.rstrip(",").split(","))
            self.ranges = [
                (int(a or 1), int(b) if b else None if dash else int(a)) for a, dash, b in parts
            ]
        else:
            self.ranges = []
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
