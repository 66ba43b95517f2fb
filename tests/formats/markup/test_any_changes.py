"""After any splits, joins and removals, a valid file is valid and agrees with itself."""

import html
import re
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.formats.markup.units import corrected
from ocrspell.storage.signatures import TSV_COLUMNS

from .making import alto_page, hocr_page, opened, page_page, reading, text_in

WORD = st.text("abé&<'", min_size=1, max_size=5)
LINES = st.lists(st.lists(WORD, min_size=1, max_size=4), min_size=1, max_size=3)


def placed(lines):
    """Each line's words, with an id and a left edge."""
    numbers = count()
    return [[(f"w{next(numbers)}", 100 * i, word) for i, word in enumerate(line)] for line in lines]


def alto(lines):
    def string(name, x, word):
        glyphs = "".join(
            f'<Glyph ID="{name}g{i}" CONTENT="{html.escape(c)}"/>' for i, c in enumerate(word)
        )
        place = f'HPOS="{x}" VPOS="0" WIDTH="90" HEIGHT="20"'
        return f'<String ID="{name}" {place} CONTENT="{html.escape(word)}">{glyphs}</String>'

    rows = (
        f"<TextLine>{'<SP/>'.join(string(*w) for w in line)}</TextLine>" for line in placed(lines)
    )
    names = (name + "g0" * (len(word) == 2) for line in placed(lines) for name, _, word in line)
    order = "".join(f'<ElementRef ID="r{name}" REF="{name}"/>' for name in names)
    return alto_page(
        f"<TextBlock>{''.join(rows)}</TextBlock>",
        f"<ReadingOrder><OrderedGroup>{order}</OrderedGroup></ReadingOrder>",
    )


def check_alto(root):
    for line in root.iter("{*}TextLine"):
        assert re.fullmatch("String( SP String)*", " ".join(etree.QName(n).localname for n in line))
    for string in root.iter("{*}String"):
        assert "".join(glyph.get("CONTENT") for glyph in string) in ("", string.get("CONTENT"))
        assert int(string.get("WIDTH")) > 0
    listed = [name for ref in root.iter("{*}ElementRef") for name in ref.get("REF").split()]
    assert len(set(listed)) == len(listed)
    assert {re.sub(r"g\d", "", n) for n in listed} == {s.get("ID") for s in root.iter("{*}String")}
    assert all(len(group) for group in root.iter("{*}OrderedGroup", "{*}ReadingOrder"))


def hocr(lines):
    def span(name, x, word):
        text = f'{html.escape(word[:1])}<em id="{name}e">{html.escape(word[1:])}</em>'
        return f'<span class="ocrx_word" id="{name}" title="bbox {x} 0 {x + 90} 20">{text}</span>'

    rows = (" ".join(span(*word) for word in line) for line in placed(lines))
    links = "".join(f'<a href="#{name}"/>' for line in placed(lines) for name, *_ in line)
    return hocr_page("\n".join(f'<span class="ocr_line">{row}</span>' for row in rows) + links)


def check_hocr(root):
    for line in root.xpath("//*[@class='ocr_line']"):
        assert "".join(line.itertext()).split() == ["".join(word.itertext()) for word in line]
        edges = [int(n) for word in line for n in word.get("title").split()[1::2]]
        assert edges == sorted(edges)


def hocr_lines(lines):
    rows = (" ".join(f"<b>{html.escape(word)}</b>" for word in line) for line in lines)
    return hocr_page("".join(f'<span class="ocr_line">\n {row}\n</span>' for row in rows))


def page(lines, with_words=True):
    def word(name, x, text):
        glyphs = "".join(f"<Glyph>{reading(html.escape(c))}</Glyph>" for c in text)
        coords = f'<Coords points="{x},0 {x + 90},20"/>'
        return f'<Word id="{name}">{coords}{glyphs}{reading(html.escape(text))}</Word>'

    rows = "".join(
        f'<TextLine id="l{i}" custom="all {{offset:0; length:{len(" ".join(texts))};}}">'
        f"{''.join(word(*w) for w in line) * with_words}{reading(html.escape(' '.join(texts)))}"
        "</TextLine>"
        for i, (line, texts) in enumerate(zip(placed(lines), lines, strict=True))
    )
    whole = reading(html.escape("\n".join(map(" ".join, lines))))
    links = "".join(
        f'<RegionRef regionRef="{name}"/>' for line in placed(lines) for name, *_ in line
    )
    return page_page(f"{links * with_words}<TextRegion>{rows}{whole}</TextRegion>")


def check_page(root):
    def text(node):
        return node.findtext("TextEquiv/Unicode")

    assert text(root.find(".//TextRegion")) == "\n".join(map(text, root.iter("TextLine")))
    for line in root.iter("TextLine"):
        assert " ".join(map(text, line.iter("Word"))) in ("", text(line))
        assert line.get("custom") == f"all {{offset:0; length:{len(text(line))};}}" * bool(
            text(line)
        )
    for word in root.iter("Word"):
        assert "".join(map(text, word.iter("Glyph"))) in ("", text(word))


def tsv(lines):
    rows = [
        (5, 1, 1, 1, n, i + 1, x, 0, 90, 20, 60, word)
        for n, line in enumerate(placed(lines), 1)
        for i, (_, x, word) in enumerate(line)
    ]
    return "".join("\t".join(map(str, row)) + "\n" for row in (TSV_COLUMNS, *rows))


def any_edits(draw, text):
    """Each replaces one to three words of a line with none to three."""
    edits = []
    for match in re.finditer(
        draw(st.sampled_from([r"\S+", r"\S+( \S+)?", r"\S+( \S+){0,2}"])), text
    ):
        if draw(st.booleans()):
            new = " ".join(draw(st.lists(WORD, max_size=3)))
            edits.append(Edit(*match.span(), match[0], new, 0.9))
    return edits


@pytest.mark.parametrize(
    ("make", "check"),
    [
        (alto, check_alto),
        (hocr, check_hocr),
        (hocr_lines, None),
        (page, check_page),
        (lambda lines: page(lines, with_words=False), check_page),
        (tsv, None),
    ],
    ids=["alto", "hocr", "hocr lines", "page", "page lines", "tsv"],
)
@settings(max_examples=100)
@given(lines=LINES, data=st.data())
def test_any_changes(make, check, lines, data):
    source = make(lines)
    text = text_in(source)
    assert text == "\n".join(map(" ".join, lines))
    edits = any_edits(data.draw, text)
    result = corrected(opened(source), lambda *_: edits, lambda *_: None)
    wanted = filter(None, (line.split() for line in apply_edits(text, edits).split("\n")))
    assert text_in(result) == "\n".join(map(" ".join, wanted))
    if make is tsv:
        rows = [row.split("\t") for row in result.splitlines()[1:]]
        for number in {row[4] for row in rows}:
            words = [int(row[5]) for row in rows if row[4] == number]
            assert words == list(range(1, len(words) + 1))
        return
    root = etree.fromstring(result)
    ids = root.xpath("//@ID | //@id")
    assert len(ids) == len(set(ids))
    references = " ".join(root.xpath("//@REF | //@regionRef | //@href")).replace("#", "")
    assert set(references.split()) <= set(ids)
    if check:
        check(root)
