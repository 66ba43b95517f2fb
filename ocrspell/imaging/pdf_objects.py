"""What PDFium does not tell about the pages of a PDF, and must be known before it draws them."""

import re
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

import pikepdf

DEEPEST = 40  # PDFium follows drawings within drawings no further
MOST_DRAWINGS = 200_000  # in one page; PDFium holds a copy of each
_DRAW = re.compile(rb"(/[^\s/<>\[\]()%]+)\s+Do\b")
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


def page_facts(file: BinaryIO) -> dict[int, PageFacts]:
    """By number, as far as they can be found: PDFium copes with more damage than this does."""
    facts: dict[int, PageFacts] = {}
    known: dict[tuple[tuple[int, int], int], int] = {}
    file.seek(0)
    with suppress(*_FAULTS), pikepdf.open(file) as document:
        for number, page in enumerate(document.pages, 1):
            with suppress(*_FAULTS):
                unit = float(page.obj.get("/UserUnit", 1))
                facts[number] = PageFacts(unit if unit > 0 else 1.0)
                forms = _forms(page.obj, {})
                most = max(
                    (_drawings(form, forms, DEEPEST, known) for form in forms.values()), default=0
                )
                facts[number] = facts[number]._replace(is_endless=most > MOST_DRAWINGS)
    return facts


def _forms(holder: Any, inherited: dict[str, Any]) -> dict[str, Any]:
    if "/Resources" not in holder:
        return inherited
    objects = holder.Resources.get("/XObject", {}).items()
    return {name: form for name, form in objects if form.get("/Subtype") == "/Form"}


def _drawings(
    form: Any, outer: dict[str, Any], depth: int, known: dict[tuple[tuple[int, int], int], int]
) -> int:
    """How many forms are drawn when this one is."""
    key = form.objgen, depth
    if key not in known:
        inner = _forms(form, outer) if depth else {}
        names = (
            [name.decode("latin-1") for name in _DRAW.findall(form.read_bytes())] if inner else []
        )
        known[key] = 1 + sum(
            _drawings(inner[n], inner, depth - 1, known) for n in names if n in inner
        )
    return known[key]
