"""Write pages in each output format, a page at a time, so that memory stays flat."""

from collections.abc import Iterable, Iterator, Mapping

from ocrspell.document import Box, Page, json_pieces
from ocrspell.storage.signatures import TSV_COLUMNS


def write_pages(
    pages: Iterable[Page],
    kind: str,
    name: str,
    origins: Mapping[int, tuple[str, int]] | None = None,
) -> Iterator[str]:
    """`name` is that of the image, for the formats that record it.

    Where the pages come from several files, `origins` gives by a page's number the name of its
    file and its number there.
    """
    if kind == "markdown":
        from ocrspell.formats.markdown import markdown_pieces  # it needs a lexicon

        return markdown_pieces(pages)
    if kind in ("hocr", "alto"):
        from ocrspell.formats.xml_writers import alto_pieces, hocr_pieces  # slow to import

        return (hocr_pieces if kind == "hocr" else alto_pieces)(pages, name, origins or {})
    return {"text": _text, "json": json_pieces, "tsv": _tsv}[kind](pages)


def _text(pages: Iterable[Page]) -> Iterator[str]:
    for i, page in enumerate(pages):
        yield "\f" * (i > 0) + page.text + "\n" * bool(page.blocks)


def _tsv(pages: Iterable[Page]) -> Iterator[str]:
    def row(place: tuple[int, ...], box: Box, confidence: float = -1, text: str = "") -> str:
        cells = (
            len(place),
            *place,
            *[0] * (5 - len(place)),
            box.left,
            box.top,
            box.width,
            box.height,
        )
        return "\t".join((*map(str, cells), f"{confidence:g}", text)) + "\n"

    yield "\t".join(TSV_COLUMNS) + "\n"
    for page in pages:
        rows = [row((page.number,), Box(0, 0, page.width, page.height))]
        for b, block in enumerate(page.blocks, 1):
            rows += row((page.number, b), block.box), row((page.number, b, 1), block.box)
            for n, line in enumerate(block.lines, 1):
                rows.append(row((page.number, b, 1, n), line.box))
                rows += [
                    row((page.number, b, 1, n, w), word.box, 100 * word.confidence, word.text)
                    for w, word in enumerate(line.words, 1)
                ]
        yield "".join(rows)
