"""Write a table as a pipe table, or as HTML where cells span."""

import html
from itertools import groupby

from ocrspell.document import Block, Cell
from ocrspell.formats.markdown_text import escaped, unwrapped


def table_markdown(table: Block, lang: str) -> str:
    rows = [list(row) for _, row in groupby(table.cells, lambda cell: cell.row)]
    if any(cell.row_span > 1 or cell.column_span > 1 for cell in table.cells):
        lines = ("<tr>" + "".join(_html_cell(cell, lang) for cell in row) + "</tr>" for row in rows)
        return "\n".join(("<table>", *lines, "</table>"))
    head, *body = ([escaped(_text(cell, lang)).replace("|", "\\|") for cell in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def _text(cell: Cell, lang: str) -> str:
    return unwrapped((line.text for line in cell.lines), lang)


def _html_cell(cell: Cell, lang: str) -> str:
    tag = "th" if cell.is_header else "td"
    spans = (("rowspan", cell.row_span), ("colspan", cell.column_span))
    attributes = "".join(f' {name}="{span}"' for name, span in spans if span > 1)
    return f"<{tag}{attributes}>{html.escape(_text(cell, lang), quote=False)}</{tag}>"
