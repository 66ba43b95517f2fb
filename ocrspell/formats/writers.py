"""Write pages in each output format, a page at a time, so that memory stays flat."""

import html
import re
from collections.abc import Iterable, Iterator

from ocrspell import __version__
from ocrspell.document import Block, Box, Line, Page, Word, json_pieces, union
from ocrspell.formats.geometry import line_geometry, quarter_turn, straight_baseline, unturned
from ocrspell.storage.signatures import TSV_COLUMNS

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_pages(pages: Iterable[Page], kind: str, name: str) -> Iterator[str]:
    """`name` is that of the image, for the formats that record it."""
    if kind == "json":
        return json_pieces(pages)
    return {"text": _text, "hocr": _hocr, "alto": _alto, "tsv": _tsv}[kind](pages, name)


def _escaped(text: str) -> str:
    return html.escape(_NOT_XML.sub("\ufffd", text))


def _text(pages: Iterable[Page], _name: str) -> Iterator[str]:
    for i, page in enumerate(pages):
        yield "\f" * (i > 0) + page.text + "\n" * bool(page.blocks)


def _tsv(pages: Iterable[Page], _name: str) -> Iterator[str]:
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


def _hocr(pages: Iterable[Page], name: str) -> Iterator[str]:
    def opening(tag: str, kind: str, place: str, box: Box, more: str = "", raw: str = "") -> str:
        title = "bbox {} {} {} {}".format(*box) + more
        return f'<{tag} class="{kind}" id="{kind.split("_")[1]}_{place}" title="{title}"{raw}>'

    def word_span(word: Word, place: str) -> str:
        raw = f' data-raw="{_escaped(word.raw)}"' * (word.raw != word.text)
        tag = opening(
            "span", "ocrx_word", place, word.box, f"; x_wconf {100 * word.confidence:.0f}", raw
        )
        return f"      {tag}{_escaped(word.text)}</span>"

    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>\n'
        f'<html xmlns="http://www.w3.org/1999/xhtml">\n <head>\n  <title>{_escaped(name)}</title>\n'
        '  <meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>\n'
        f'  <meta name="ocr-system" content="ocrspell {__version__}"/>\n'
        '  <meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word '
        'ocrp_wconf"/>\n'
        " </head>\n <body>\n"
    )
    image = _escaped('"' + re.sub('[";]', "_", name) + '"')  # a title has no way to quote these
    for page in pages:
        whole, n = Box(0, 0, page.width, page.height), page.number
        lines = [
            "  " + opening("div", "ocr_page", str(n), whole, f"; image {image}; ppageno {n - 1}")
        ]
        for b, block in enumerate(page.blocks, 1):
            lines.append("   " + opening("div", "ocr_carea", f"{n}_{b}", block.box))
            lines.append("    " + opening("p", "ocr_par", f"{n}_{b}", block.box))
            for i, line in enumerate(block.lines, 1):
                lie = _angle_and_baseline(line, page.angle)
                lines.append("     " + opening("span", "ocr_line", f"{n}_{b}_{i}", line.box, lie))
                lines += [
                    word_span(word, f"{n}_{b}_{i}_{w}") for w, word in enumerate(line.words, 1)
                ]
                lines.append("     </span>")
            lines.append("    </p>\n   </div>")
        yield "\n".join(lines) + "\n  </div>\n"
    yield " </body>\n</html>\n"


def _angle_and_baseline(line: Line, page_angle: float) -> str:
    """`textangle` is the quarter turn. With that undone, `baseline` is the slope that is left, and
    how far the line starts below the bottom left corner of its box."""
    geometry = line_geometry(line, page_angle)
    turn, slope = quarter_turn(geometry.angle)
    xs, ys = zip(unturned(*line.box[:2], turn), unturned(*line.box[2:], turn), strict=True)
    x, y = unturned(*straight_baseline(geometry), turn)
    offset = round(y + slope * (min(xs) - x) - max(ys))
    return f"; textangle {turn}" * bool(turn) + f"; baseline {slope:g} {offset}"


def _rotation(block: Block, page_angle: float) -> str:
    geometry = line_geometry(max(block.lines, key=lambda line: len(line.text)), page_angle)
    angle = round(geometry.angle % 360, 2) % 360
    return f' ROTATION="{angle:g}"' * bool(angle)


def _alto(pages: Iterable[Page], name: str) -> Iterator[str]:
    def place(box: Box) -> str:
        return f'HPOS="{box.left}" VPOS="{box.top}" WIDTH="{box.width}" HEIGHT="{box.height}"'

    def string(word: Word, identifier: str) -> str:
        tag = (
            f'      <String ID="word_{identifier}" {place(word.box)} WC="{word.confidence:g}" '
            f'CONTENT="{_escaped(word.text)}"'
        )
        if word.raw in ("", word.text):
            return tag + "/>"
        return f'{tag}><ALTERNATIVE PURPOSE="raw">{_escaped(word.raw)}</ALTERNATIVE></String>'

    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" SCHEMAVERSION="4.4">\n'
        " <Description>\n  <MeasurementUnit>pixel</MeasurementUnit>\n"
        "  "
        f"<sourceImageInformation><fileName>{_escaped(name)}</fileName></sourceImageInformation>\n"
        '  <Processing ID="ocr"><processingSoftware><softwareName>ocrspell</softwareName>'
        f"<softwareVersion>{__version__}</softwareVersion></processingSoftware></Processing>\n"
        " </Description>\n <Layout>\n"
    )
    for page in pages:
        n = page.number
        space = (
            union(block.box for block in page.blocks)
            if page.blocks
            else Box(0, 0, page.width, page.height)
        )
        lines = [
            f'  <Page ID="page_{n}" PHYSICAL_IMG_NR="{n}" WIDTH="{page.width}" '
            f'HEIGHT="{page.height}">'
        ]
        lines.append(f"   <PrintSpace {place(space)}>")
        for b, block in enumerate(page.blocks, 1):
            turned = _rotation(block, page.angle)
            lines.append(f'    <TextBlock ID="block_{n}_{b}" {place(block.box)}{turned}>')
            for i, line in enumerate(block.lines, 1):
                strings = (string(word, f"{n}_{b}_{i}_{w}") for w, word in enumerate(line.words, 1))
                lines += (
                    f'     <TextLine ID="line_{n}_{b}_{i}" {place(line.box)}>',
                    "<SP/>\n".join(strings),
                    "     </TextLine>",
                )
            lines.append("    </TextBlock>")
        yield "\n".join(lines) + "\n   </PrintSpace>\n  </Page>\n"
    yield " </Layout>\n</alto>\n"
