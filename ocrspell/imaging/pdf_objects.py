"""What PDFium does not tell about the pages of a PDF, and must be known before it draws them."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple, cast

import pikepdf

DEEPEST = 40  # PDFium follows drawings within drawings no further
MOST_DRAWINGS = 200_000  # in one page; PDFium holds a copy of each
_DRAW = re.compile(rb"(/[^\s/<>\[\]()%]++)(?:\s|%[^\r\n]*+)++Do\b")
_FAULTS = (
    pikepdf.PdfError,
    pikepdf.PasswordError,
    TypeError,
    ValueError,
    RuntimeError,
    AttributeError,
)


class PageFacts(NamedTuple):
    unit: float = 1.0  # its UserUnit, in points
    is_endless: bool = False  # its drawings hold one another, and would fill the memory


class PdfObjects:
    """Finds a page's facts as far as it can: PDFium copes with more damage than this does."""

    def __init__(self, file: BinaryIO) -> None:
        self._pdf: pikepdf.Pdf | None = None
        self._pages: list[pikepdf.Page] = []
        self._counts: dict[tuple[tuple[int, int], int], int] = {}  # by form and depth
        file.seek(0)
        with suppress(*_FAULTS):
            self._pdf = pikepdf.open(file)
            self._pages = list(self._pdf.pages)

    def facts(self, number: int) -> PageFacts:
        """Looks only at what this page draws, though it may share its resources with all."""
        unit, most = 1.0, 0
        with suppress(IndexError, *_FAULTS):
            page = self._pages[number - 1].obj
            unit = float(page.get("/UserUnit", 1))
            objects = _xobjects(page, {})
            for form, _ in _drawn_forms(page.get("/Contents", []), objects):
                most = max(most, self._drawings(form, objects, DEEPEST))
        return PageFacts(unit if unit > 0 else 1.0, most > MOST_DRAWINGS)

    def _drawings(self, form: Any, outer: Any, depth: int) -> int:
        """How many forms are drawn when this one is."""
        key = form.objgen, depth
        if key not in self._counts:
            objects = _xobjects(form, outer)
            inner = _drawn_forms(form, objects) if depth else ()
            self._counts[key] = 1 + sum(n * self._drawings(f, objects, depth - 1) for f, n in inner)
        return self._counts[key]

    def close(self) -> None:
        if self._pdf is not None:
            self._pdf.close()


def _xobjects(holder: Any, inherited: Any) -> Any:
    return holder.get("/Resources", {}).get("/XObject", inherited)


def _drawn_forms(content: Any, objects: Any) -> Iterator[tuple[Any, int]]:
    """Each form that a stream, or a list of streams, draws, and how often."""
    if not isinstance(objects, pikepdf.Dictionary):
        return
    streams = [content] if isinstance(content, pikepdf.Stream) else content
    data = b" ".join(own.read_bytes() for own in streams if isinstance(own, pikepdf.Stream))
    for name, times in Counter(_DRAW.findall(data)).items():
        drawn = objects.get(cast(pikepdf.Name, pikepdf.Object.parse(name)))
        if isinstance(drawn, pikepdf.Stream) and drawn.get("/Subtype") == "/Form":
            yield drawn, times
