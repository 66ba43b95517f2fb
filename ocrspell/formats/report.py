"""One self-contained page for reviewing changes."""

import heapq
import html
from collections.abc import Iterable
from importlib.resources import files
from itertools import count

from ocrspell.formats.changes import Located

MOST_ROWS = 20_000  # a browser copes with no more


class Report:
    """Keeps the least sure changes when there are too many to show."""

    def __init__(self) -> None:
        self.total = 0
        self._kept: list[tuple[float, int, str, Located]] = []
        self._order = count()

    def add(self, file: str, changes: Iterable[Located], total: int) -> None:
        self.total += total
        for change in changes:
            keep = heapq.heappush if len(self._kept) < MOST_ROWS else heapq.heappushpop
            keep(self._kept, (-change.edit.confidence, -next(self._order), file, change))

    def changes(self) -> list[Located]:
        return [change for *_, change in sorted(self._kept, key=lambda row: -row[1])]

    def page(self, whole: bool = True) -> str:
        rows = "\n".join(
            _row(-order, file, change)
            for _, order, file, change in sorted(self._kept, reverse=True)
        )
        shown = f" The {len(self._kept):,} least sure are shown." * (len(self._kept) < self.total)
        summary = f"{self.total:,} change{'s' * (self.total != 1)}.{shown}"
        summary += " The run was stopped before all its files were done." * (not whole)
        template = files(__package__).joinpath("report.html").read_text("utf-8")
        return template.replace("<!-- summary -->", summary).replace("<!-- rows -->", rows)


def _row(order: int, file: str, change: Located) -> str:
    edit = change.edit
    before, original, replacement, after, place = (
        html.escape(text.replace("\r\n", "\n").replace("\n", " ⏎ ").replace("\f", " "))
        for text in (
            change.before,
            edit.original,
            edit.replacement,
            change.after,
            f"{file}:{change.line}",
        )
    )
    others = ", ".join(
        f"{html.escape(word) or '<i>nothing</i>'} <small>{p:.0%}</small>"
        for word, p in edit.alternatives
    )
    inserted = f"<ins>{replacement}</ins>" * bool(replacement)
    return (
        f'<tr data-order="{order}" data-confidence="{edit.confidence}">'
        f'<td><meter value="{edit.confidence}" low="0.7" high="0.9" optimum="1"></meter> '
        f"{edit.confidence:.0%}</td>"
        f"<td>{before}<del>{original}</del>{inserted}{after}</td>"
        f"<td>{others}</td><td>{place}</td></tr>"
    )
