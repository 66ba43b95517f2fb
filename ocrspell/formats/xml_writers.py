"""Write pages as hOCR or ALTO."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import get_args

from ocrspell import __version__
from ocrspell.document import Block, Box, Kind, Line, Page, Word, union
from ocrspell.formats.geometry import line_geometry, quarter_turn, straight_baseline, unturned

Origins = Mapping[int, tuple[str, int]]
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HOCR_FLOATS = {
    "table": "ocr_table",
    "caption": "ocr_caption",
    "page_header": "ocr_header",
    "page_footer": "ocr_footer",
}


def _escaped(text: str) -> str:
    return html.escape(_NOT_XML.sub("\ufffd", text))


def hocr_pieces(pages: Iterable[Page], name: str, origins: Origins) -> Iterator[str]:
    def opening(tag: str, kind: str, place: str, box: Box, more: str = "", raw: str = "") -> str:
        title = "bbox {} {} {} {}".format(*box) + more
        return f'<{tag} class="{kind}" id="{kind.split("_")[1]}_{place}" title="{title}"{raw}>'

    def word_span(word: Word, place: str, cell: str) -> str:
        raw = f' data-raw="{_escaped(word.raw)}"' * (word.raw != word.text)
        tag = opening(
            "span",
            "ocrx_word",
            place,
            word.box,
            f"; x_wconf {100 * word.confidence:.0f}{cell}",
            raw,
        )
        return f"      {tag}{_escaped(word.text)}</span>"

    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>\n'
        f'<html xmlns="http://www.w3.org/1999/xhtml">\n <head>\n  <title>{_escaped(name)}</title>\n'
        '  <meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>\n'
        f'  <meta name="ocr-system" content="ocrspell {__version__}"/>\n'
        '  <meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word '
        f'{" ".join(_HOCR_FLOATS.values())} ocrp_wconf"/>\n'
        " </head>\n <body>\n"
    )
    for page in pages:
        whole, n = Box(0, 0, page.width, page.height), page.number
        file, number = origins.get(n, (name, n))
        image = _escaped('"' + re.sub('[";]', "_", file) + '"')  # a title cannot quote these
        lines = [
            "  "
            + opening("div", "ocr_page", str(n), whole, f"; image {image}; ppageno {number - 1}")
        ]
        for b, block in enumerate(page.blocks, 1):
            if wrapper := _HOCR_FLOATS.get(block.kind):
                lines.append("   " + opening("div", wrapper, f"{n}_{b}", block.box))
            lines.append("   " + opening("div", "ocr_carea", f"{n}_{b}", block.box, _x_kind(block)))
            cells = _x_cells(block)
            lines.append("    " + opening("p", "ocr_par", f"{n}_{b}", block.box))
            for i, line in enumerate(block.lines, 1):
                lie = _angle_and_baseline(line, page.angle)
                lines.append("     " + opening("span", "ocr_line", f"{n}_{b}_{i}", line.box, lie))
                lines += [
                    word_span(word, f"{n}_{b}_{i}_{w}", cells.get(word.box, ""))
                    for w, word in enumerate(line.words, 1)
                ]
                lines.append("     </span>")
            lines.append("    </p>" + "\n   </div>" * (2 if wrapper else 1))
        yield "\n".join(lines) + "\n  </div>\n"
    yield " </body>\n</html>\n"


def _x_kind(block: Block) -> str:
    level = f"; x_level {block.level}" * bool(block.level)
    return f"; x_kind {block.kind}{level}" * (block.kind != "paragraph")


def _x_cells(block: Block) -> dict[Box, str]:
    """The property that names a word's cell, by the word's box."""
    return {
        word.box: f"; x_cell {cell.row} {cell.column} {cell.row_span} {cell.column_span}"
        for cell in block.cells
        for word in cell.words
    }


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


def _alto_sources(name: str, origins: Origins) -> str:
    """ALTO has room for one file's name, and for any number of identifiers."""
    if len({file for file, _ in origins.values()}) < 2:
        return f"<fileName>{_escaped(name)}</fileName>"
    return "".join(
        f'<fileIdentifier fileIdentifierLocation="page_{n}">{_escaped(file)}</fileIdentifier>'
        for n, (file, _) in origins.items()
    )


def _alto_tags() -> str:
    """All that a block could refer to, since they come before the first page."""
    kinds = [kind for kind in get_args(Kind) if kind not in ("paragraph", "heading")]
    tags = [(kind, kind) for kind in kinds] + [(f"heading_{n}", "heading") for n in range(1, 7)]
    return "".join(f'  <StructureTag ID="{tag}" LABEL="{label}"/>\n' for tag, label in tags)


def _tag_reference(block: Block) -> str:
    level = f"_{min(max(block.level, 1), 6)}" * (block.kind == "heading")
    return f' TAGREFS="{block.kind}{level}"' * (block.kind != "paragraph")


def alto_pieces(pages: Iterable[Page], name: str, origins: Origins) -> Iterator[str]:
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
        f"  <sourceImageInformation>{_alto_sources(name, origins)}</sourceImageInformation>\n"
        '  <Processing ID="ocr"><processingSoftware><softwareName>ocrspell</softwareName>'
        f"<softwareVersion>{__version__}</softwareVersion></processingSoftware></Processing>\n"
        f" </Description>\n <Tags>\n{_alto_tags()} </Tags>\n <Layout>\n"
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
            if block.cells:
                lines.append(
                    f'    <ComposedBlock ID="table_{n}_{b}" {place(block.box)} TYPE="table">'
                )
            more = _rotation(block, page.angle) + _tag_reference(block)
            lines.append(f'    <TextBlock ID="block_{n}_{b}" {place(block.box)}{more}>')
            for i, line in enumerate(block.lines, 1):
                strings = (string(word, f"{n}_{b}_{i}_{w}") for w, word in enumerate(line.words, 1))
                lines += (
                    f'     <TextLine ID="line_{n}_{b}_{i}" {place(line.box)}>',
                    "<SP/>\n".join(strings),
                    "     </TextLine>",
                )
            lines.append("    </TextBlock>" + "\n    </ComposedBlock>" * bool(block.cells))
        yield "\n".join(lines) + "\n   </PrintSpace>\n  </Page>\n"
    yield " </Layout>\n</alto>\n"
