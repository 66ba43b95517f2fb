"""Check a page's Markdown against one test in the form of olmOCR-bench."""

import unicodedata
from collections.abc import Iterator
from itertools import product
from typing import Any

import lxml.html
from markdown_it import MarkdownIt
from rapidfuzz import fuzz

Test = dict[str, Any]
Slots = dict[tuple[int, int], lxml.html.HtmlElement]
NEIGHBOURS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
HEADINGS = {"top_heading": (-1, 0), "left_heading": (0, -1)}
_TYPOGRAPHY = str.maketrans("‘’‚“”„–—‑‒−µ", "'''\"\"\"-----μ")
_RENDERER = MarkdownIt("commonmark").enable("table")


def passes(test: Test, markdown: str) -> bool:
    page = lxml.html.fromstring(f"<div>{_RENDERER.render(markdown)}</div>")
    kind, text = test["type"], _plain(markdown)
    if not text:
        return False
    if kind == "table":
        return any(_table_passes(test, _slots(table)) for table in page.iter("table"))
    if kind == "order":
        before, after = (_place(test, test[key], text) for key in ("before", "after"))
        return before is not None and after is not None and before < after
    if kind in ("present", "absent"):
        if test.get("first_n") or test.get("last_n"):
            text = text[: test.get("first_n") or 0] + text[len(text) - (test.get("last_n") or 0) :]
        return (_place(test, test["text"], text) is not None) == (kind == "present")
    tags = ["li"] if kind == "list_item" else [f"h{level}" for level in range(1, 7)]
    marked = _plain(" ".join(element.text_content() for element in page.iter(*tags)))
    is_marked, is_there = (_place(test, test["text"], each) is not None for each in (marked, text))
    return is_there and is_marked == (kind != "not_heading")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split())).translate(_TYPOGRAPHY)


def _least_score(test: Test, wanted: str) -> float:
    return max(100 - 100 * test.get("max_diffs", 0) / len(wanted), 50)


def _place(test: Test, wanted: str, text: str) -> int | None:
    """Where the text has it, with no more wrong characters than the test allows."""
    wanted = _plain(wanted)
    if not test.get("case_sensitive", True):
        wanted, text = wanted.lower(), text.lower()
    found = fuzz.partial_ratio_alignment(wanted, text, score_cutoff=_least_score(test, wanted))
    return found.dest_start if found else None


def _slots(table: lxml.html.HtmlElement) -> Slots:
    slots: Slots = {}
    for y, cells in enumerate(table.iter("tr")):
        x = 0
        for cell in cells:
            while (y, x) in slots:
                x += 1
            height, width = (int(cell.get(name, 1)) for name in ("rowspan", "colspan"))
            slots |= dict.fromkeys(product(range(y, y + height), range(x, x + width)), cell)
    return slots


def _table_passes(test: Test, slots: Slots) -> bool:
    def holds(cell: lxml.html.HtmlElement, key: str) -> bool:
        wanted = _plain(test[key])
        return fuzz.ratio(wanted, _plain(cell.text_content())) >= _least_score(test, wanted)

    keys = [key for key in NEIGHBOURS | HEADINGS if test.get(key)]
    return any(
        all(any(holds(other, key) for other in _related(cell, key, slots)) for key in keys)
        for cell in set(slots.values())
        if holds(cell, "cell")
    )


def _related(cell: lxml.html.HtmlElement, key: str, slots: Slots) -> Iterator[Any]:
    """The next cells on one side; or the headers on that side, or else the cells at the edge."""
    down, across = (NEIGHBOURS | HEADINGS)[key]
    for y, x in (slot for slot, owner in slots.items() if owner is cell):
        ray = []
        while (y := y + down, x := x + across) in slots:
            ray += [slots[y, x]] * (slots[y, x] is not cell)
        headers = [other for other in ray if other.tag == "th"]
        yield from ray[:1] if key in NEIGHBOURS else headers or ray[-1:]
