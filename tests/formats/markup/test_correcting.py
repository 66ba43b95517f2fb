import re
from pathlib import Path

import pytest
from helpers import refused
from lxml import etree

from ocrspell.formats.opening import text_of

LINES = [
    ["Tbe", "govern", "ment", "met", "inthe", "beautiful", "gar-"],
    ["dcn", "of", "R&D", "at", "noon."],
]
CORRECTED = "The government met in the beautiful gar-\nden of R&D at noon."


def placed(words):
    return [
        (f"{len(words)}_{i}", 100 * i, word.replace("&", "&amp;")) for i, word in enumerate(words)
    ]


def alto(lines=LINES, doctype=""):
    def string(name, x, word):
        halves = {
            "gar-": 'SUBS_TYPE="HypPart1" SUBS_CONTENT="gardcn" ',
            "dcn": 'SUBS_TYPE="HypPart2" SUBS_CONTENT="gardcn" ',
        }
        tag = (
            f'<String ID=\'w{name}\' HPOS="{x}" VPOS="5" WIDTH="90" HEIGHT="20" '
            f"{halves.get(word, '')}"
        )
        return (
            f'{tag}CONTENT="{word.rstrip("-")}" CC="{"1" * len(word)}" />'
            + '<HYP CONTENT="-"/>' * word.endswith("-")
        )

    body = "".join(
        "<TextLine>\r\n" + "<SP/>\r\n".join(string(*w) for w in placed(line)) + "</TextLine>"
        for line in lines
    )
    return (
        f'<?xml version="1.0"?>\r\n{doctype}<!-- tbe <String> -->\r\n<alto xmlns="http://www.loc.gov/standards/alto/ns-v3#">'
        f"<Layout><Page><PrintSpace><TextBlock>{body}</TextBlock></PrintSpace></Page></Layout></alto>"
    )


def hocr(lines=LINES):
    def span(name, x, word):
        return (
            f"<span class='ocrx_word' id='w{name}' title='bbox {x} 5 {x + 90} 25; x_wconf "
            f"60'><em>{word}</em></span>"
        )

    body = "<br>\n".join(
        f"<span class=ocr_line>{' '.join(span(*w) for w in placed(line))}</span>" for line in lines
    )
    return (
        "<html><head><meta charset=utf-8></head><body><div class='ocr_page'><p "
        f"class='ocr_par'>{body}</div></body></html>"
    )


def page_xml(lines=LINES):
    def reading(text):
        return f"<pc:TextEquiv><pc:Unicode>{text}</pc:Unicode></pc:TextEquiv>"

    def word(name, x, text):
        glyphs = "".join(f"<pc:Glyph>{reading(c)}</pc:Glyph>" for c in text if "&" not in text)
        return (
            f'<pc:Word id="w{name}"><pc:Coords points="{x},5 {x + 90},5 {x + 90},25 '
            f'{x},25"/>{glyphs}{reading(text)}</pc:Word>'
        )

    texts = [" ".join(line).replace("&", "&amp;") for line in lines]
    body = "".join(
        f"<pc:TextLine>{''.join(word(*w) for w in placed(line))}{reading(text)}</pc:TextLine>"
        for line, text in zip(lines, texts, strict=True)
    )
    region = f"<pc:TextRegion>{body}{reading(chr(10).join(texts))}</pc:TextRegion>"
    return f'<pc:PcGts xmlns:pc="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"><pc:Page>{region}</pc:Page></pc:PcGts>'


def tsv(lines=LINES):
    head = (
        "level page_num block_num par_num line_num word_num left top width height conf text".split()
    )
    rows = [
        (5, 1, 1, 1, n, i + 1, 100 * i, 5, 90, 20, 60, word)
        for n, line in enumerate(lines, 1)
        for i, word in enumerate(line)
    ]
    return "".join("\t".join(map(str, row)) + "\r\n" for row in (head, *rows))


@pytest.mark.parametrize("make", [alto, hocr, page_xml, tsv])
def test_words_are_corrected_split_and_joined(cli, make):
    done = cli("correct", stdin=make())
    Path("out").write_bytes(done.data)
    assert text_of("out") == CORRECTED
    ids = re.findall(r"(?i)\bid=.(\w+)", done.out)
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("make", [alto, hocr, page_xml, tsv])
def test_a_restored_apostrophe_joins_two_words(cli, make):
    done = cli("correct", "--lang", "fr", stdin=make(["Il s est levé et n a rien dlt.".split()]))
    Path("out").write_bytes(done.data)
    assert text_of("out") == "Il s'est levé et n'a rien dit."


@pytest.mark.parametrize("make", [alto, hocr, tsv])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_the_corrected_word_changes(cli, make, encoding):
    wrong, right = (
        make([["in", word, "end", "of", "R&D"]]).encode(encoding) for word in ("tbe", "the")
    )
    assert cli("correct", stdin=wrong).data == right


def test_alto_boxes_and_halves(cli):
    strings = etree.fromstring(cli("correct", stdin=alto()).data).iter("{*}String")
    found = {s.get("CONTENT"): s.attrib for s in strings}
    assert (found["government"]["HPOS"], found["government"]["WIDTH"]) == ("100", "190")
    assert found["in"]["HPOS"] == "400"
    assert (
        400 + int(found["in"]["WIDTH"])
        < int(found["the"]["HPOS"])
        == 490 - int(found["the"]["WIDTH"])
    )
    assert found["gar"]["SUBS_CONTENT"] == found["den"]["SUBS_CONTENT"] == "garden"
    assert "CC" not in found["government"]


def test_every_level_of_page_xml_agrees(cli):
    root = etree.fromstring(cli("correct", stdin=page_xml()).data)

    def text(element):
        return element.findtext("{*}TextEquiv/{*}Unicode")

    assert text(root.find(".//{*}TextRegion")) == CORRECTED
    for line in root.iter("{*}TextLine"):
        assert text(line) == " ".join(map(text, line.iter("{*}Word")))
    for word in root.iter("{*}Word"):
        assert "".join(map(text, word.iter("{*}Glyph"))) in ("", text(word))


def test_tsv_words_are_numbered_again(cli):
    rows = [row.split("\t") for row in cli("correct", stdin=tsv()).out.splitlines()[1:8]]
    assert [row[5] for row in rows] == list("1234567")
    assert rows[1][6:10] == ["100", "5", "190", "20"]


def test_hocr_with_lines_alone(cli):
    page = (
        "<div class='ocr_page'><span class='ocr_line'>Put  it inthe <b>box</b> &amp; close tbe "
        "lid</span></div>"
    )
    assert cli("correct", stdin=page).out == page.replace("inthe", "in the").replace(
        "close tbe", "close the"
    )


def test_confidences_sway_the_decision(cli):
    def confidence(level):
        table = tsv([["We", "saw", "tho", "light"]]).replace("\t60\ttho", f"\t{level}\ttho")
        return float(
            re.search(
                r'"confidence": ([\d.]+)',
                cli("correct", "--json", "--min-confidence", 0, stdin=table).out,
            )[1]
        )

    assert confidence(20) > confidence(99)


def test_entities_are_neither_expanded_nor_lost(cli):
    Path("secret").write_text("SECRET")
    source = alto([["in", "tbe", "end"]], '<!DOCTYPE alto [<!ENTITY x SYSTEM "secret">]>').replace(
        "<Layout>", "<Layout>&x;"
    )
    assert cli("correct", stdin=source).out == source.replace('"tbe"', '"the"')


def test_a_declared_code_page_is_kept(cli):
    source = alto([["in", "tbe", "café"]]).replace('"1.0"', '"1.0" encoding="ISO-8859-1"')
    assert cli("correct", stdin=source.encode("latin-1")).data == source.replace(
        '"tbe"', '"the"'
    ).encode("latin-1")


def test_bad_markup_is_refused(cli):
    assert refused(cli("correct", stdin=alto()[:-30]), "not well-formed", "line")
    assert refused(cli("correct", stdin='<?xml version="1.0"?><mets/>'), "not hOCR, ALTO or PAGE")


def test_tsv_numbers_as_a_spreadsheet_writes_them(cli):
    table = re.sub(r"(\d)\t", r"\1.0\t", tsv([["in", "tbe", "end"]]))
    assert cli("correct", stdin=table).out == table.replace("tbe", "the")
    assert refused(cli("correct", stdin=table.replace("100.0", "x")), "line 3")


def test_html_that_names_no_encoding_gets_references(cli):
    source = "<p class=ocr_line>Il est tres content de son travail</p>"
    assert "tr&#232;s" in cli("correct", "--lang", "fr", stdin=source).out


@pytest.mark.parametrize("name", ["unicode_escape", "idna", "rot13", "cp037", "none"])
def test_a_declared_encoding_that_cannot_be_meant(cli, name):
    source = f'<?xml version="1.0" encoding="{name}"?>\n<p class="ocr_line">in tbe end \\x41</p>'
    assert cli("correct", stdin=source).out == source.replace("tbe", "the")
