"""Write a table as a pipe table, or as HTML where that cannot show it."""

import html
from itertools import groupby

from ocrspell.document import Block, Cell
from ocrspell.formats.markdown_text import escaped, unwrapped


def table_markdown(table: Block, lang: str) -> str:
    texts = [unwrapped((line.text for line in cell.lines), lang) for cell in table.cells]
    rows = [
        list(row) for _, row in groupby(zip(table.cells, texts, strict=True), lambda p: p[0].row)
    ]
    if any(cell.row_span > 1 or cell.column_span > 1 for cell in table.cells):
        lines = ("<tr>" + "".join(_html_cell(*pair) for pair in row) + "</tr>" for row in rows)
        return "\n".join(("<table>", *lines, "</table>"))
    head, *body = ([escaped(text).replace("|", "\\|") for _, text in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def _html_cell(cell: Cell, text: str) -> str:
    tag = "th" if cell.is_header else "td"
    spans = (("rowspan", cell.row_span), ("colspan", cell.column_span))
    attributes = "".join(f' {name}="{span}"' for name, span in spans if span > 1)
    return f"<{tag}{attributes}>{html.escape(text, quote=False)}</{tag}>"
