import io

import pytest
from typesetting import PROSE, lines, pdf, rows, rule, shade, text

from ocrspell import read
from ocrspell.imaging.pdf import PdfPages

XS = (80, 200, 280, 360)
FARES = [
    ["Route", "Adult", "Child", "Remarks"],
    ["North Island", "12.50", "6.25", "Daily"],
    ["South Island", "14.00", "", "Summer only"],
    ["Lighthouse", "8.75", "4.40", "Weekends"],
    ["Round trip", "21.00", "10.50", "Daily"],
]
AROUND = lines(PROSE, 120) + lines(PROSE, 330)
HEIGHTS = range(210, 281, 14)
ACROSS = "".join(rule(72, y, 440, y) for y in HEIGHTS)
STYLES = {
    "unruled": "",
    "three rules": "".join(rule(72, y, 440, y) for y in (210, 224, 280)),
    "horizontal rules": ACROSS,
    "grid": ACROSS + "".join(rule(x, 210, x, 280) for x in (72, 192, 272, 352, 440)),
    "inner rules": ACROSS
    + "".join(rule(x, y, x, y + 28) for x in (192, 272, 352) for y in (210, 252)),
    "shaded": "".join(shade(72, y, 440, y + 14) for y in HEIGHTS[::2]),
}


def tables_of(source):
    return [block for block in read(source, raw=True).pages[0].blocks if block.kind == "table"]


def spans_of(table):
    return {
        c.text: (c.row_span, c.column_span) for c in table.cells if c.row_span * c.column_span > 1
    }


@pytest.mark.parametrize("style", STYLES)
def test_each_style_of_table_gives_its_rows(style):
    (table,) = tables_of(pdf(AROUND + STYLES[style] + rows(FARES, XS, 220)))
    assert table.rows == FARES
    assert [cell.text for cell in table.cells if cell.is_header] == FARES[0]


@pytest.mark.parametrize("angle", [2, 90])
def test_a_table_is_found_on_a_turned_scan(angle):
    data = pdf(AROUND + STYLES["grid"] + rows(FARES, XS, 220))
    scan = PdfPages(io.BytesIO(data), "scan").image(1).crop((200, 400, 2000, 1600)).reduce(2)
    (table,) = tables_of(scan.rotate(angle, 3, expand=True, fillcolor="white"))
    assert table.rows == FARES


@pytest.mark.parametrize("rules", ["", "".join(rule(72, y, 440, y) for y in (208, 224, 290))])
def test_a_wrapped_cell_stays_in_its_row(rules):
    wrapped = [
        ["Boat", "Seats", "Notes"],
        ["Puffin", "120", "Takes cars and lorries, but"],
        ["", "", "not at low water"],
        ["Arctic tern of the", "48", "Passengers only"],
        ["outer islands", "", ""],
        ["Gannet", "75", "Laid up"],
    ]
    (table,) = tables_of(pdf(AROUND + rules + rows(wrapped, XS[:3], 220, pitch=13)))
    assert table.rows[1:] == [
        ["Puffin", "120", "Takes cars and lorries, but not at low water"],
        ["Arctic tern of the outer islands", "48", "Passengers only"],
        ["Gannet", "75", "Laid up"],
    ]


def test_headings_span_their_columns_and_labels_their_rows():
    body = [
        ["Season", "Day", "Out", "Back", "Out", "Back"],
        ["Summer", "Monday", "120", "118", "30", "31"],
        ["", "Friday", "240", "150", "64", "22"],
        ["Winter", "Monday", "35", "41", "12", "10"],
        ["", "Friday", "52", "38", "17", "11"],
    ]
    head = text("People", 248, 206) + rule(236, 210, 305, 210)
    head += text("Cars", 352, 206) + rule(336, 210, 405, 210)
    rules = "".join(rule(72, y, 410, y) for y in (194, 224, 252, 280))
    (table,) = tables_of(
        pdf(AROUND + head + rules + rows(body, (80, 160, 240, 280, 340, 380), 220))
    )
    tall = dict.fromkeys(("Season", "Day", "Summer", "Winter"), (2, 1))
    assert spans_of(table) == tall | {"People": (1, 2), "Cars": (1, 2)}


def test_a_grid_shows_its_merged_cells():
    grid = "".join(rule(x, 224, x, 280) for x in (192, 272, 352))
    grid += ACROSS + rule(72, 210, 72, 280) + rule(440, 210, 440, 280)
    (table,) = tables_of(pdf(AROUND + grid + text("Fares", 225, 220) + rows(FARES[:4], XS, 234)))
    assert table.rows == [["Fares"] * 4, *FARES[:4]]


NARROW = ["the ferry leaves the harbour at seven", "each morning and reaches the island"] * 8
NOT_TABLES = {
    "columns": lines(NARROW, 200) + lines(NARROW, 200, x=260),
    "ruled columns": lines(NARROW, 200, x=76)
    + lines(NARROW, 200, x=260)
    + "".join(rule(72, y, 440, y) for y in (188, 390))
    + "".join(rule(x, 188, x, 390) for x in (72, 252, 440)),
    "numbered lines": lines([str(n) for n in range(1, 17)], 200, x=40) + lines(NARROW, 200),
    "list": rows([[f"{n}.", row[0]] for n, row in enumerate(FARES, 1)], (72, 110), 200),
}


@pytest.mark.parametrize("name", NOT_TABLES)
def test_what_only_looks_like_a_table_is_none(name):
    assert not tables_of(pdf(NOT_TABLES[name]))
