"""Small born-digital PDFs, in the standard fonts that PDFium carries. Places are in points, from
the top left corner of a letter-size page."""

import io

import pikepdf

WIDTH, HEIGHT, MARGIN = 612, 792, 72
FONTS = {"plain": "Helvetica", "bold": "Helvetica-Bold", "mono": "Courier"}
PROSE = [
    "The ferry leaves the harbour at seven each morning and reaches the island a little",
    "before noon. In winter it carries mostly letters, coal and bread, but in summer the",
    "deck is crowded with people and their bicycles, and a second boat is hired to take",
    "those who could not find a place on the first.",
]


def text(words, x, y, size=10, font="plain", state=""):
    """`state` are operators to apply first, such as "3 Tr" for invisible text."""
    codes = words.encode("cp1252").hex()
    return f"q BT {state} /{font} {size} Tf {x} {HEIGHT - y} Td <{codes}> Tj ET Q\n"


def lines(texts, y, x=MARGIN, pitch=12, **style):
    return "".join(text(each, x, y + i * pitch, **style) for i, each in enumerate(texts) if each)


def rows(table, xs, y, pitch=14, **style):
    columns = zip(*table, strict=True)
    return "".join(lines(cells, y, x, pitch, **style) for x, cells in zip(xs, columns, strict=True))


def rule(left, top, right, bottom):
    return f"0.5 w {left} {HEIGHT - top} m {right} {HEIGHT - bottom} l S\n"


def shade(left, top, right, bottom, grey=0.88):
    return f"q {grey} g {left} {HEIGHT - bottom} {right - left} {bottom - top} re f Q\n"


def picture(left, top, right, bottom):
    """Draws the image that is given to `pdf`."""
    return f"q {right - left} 0 0 {bottom - top} {left} {HEIGHT - bottom} cm /Image Do Q\n"


def pdf(*pages, image=None, to_unicode=None, rotate=0):
    """`to_unicode` maps the characters that are shown to those that the file claims."""
    document = pikepdf.new()
    fonts = {
        f"/{key}": {"/Type": pikepdf.Name.Font, "/Subtype": pikepdf.Name.Type1}
        | {"/BaseFont": pikepdf.Name(f"/{name}"), "/Encoding": pikepdf.Name.WinAnsiEncoding}
        | ({"/ToUnicode": document.make_stream(_cmap(to_unicode))} if to_unicode else {})
        for key, name in FONTS.items()
    }
    resources = {"/Font": fonts}
    if image:
        stream = document.make_stream(
            image.tobytes(), Width=image.width, Height=image.height, BitsPerComponent=8
        )
        stream.Subtype, stream.ColorSpace = pikepdf.Name.Image, pikepdf.Name.DeviceGray
        resources["/XObject"] = {"/Image": stream}
    for content in pages:
        page = document.add_blank_page(page_size=(WIDTH, HEIGHT))
        page.Resources, page.Rotate = pikepdf.Dictionary(resources), rotate
        page.Contents = document.make_stream(content.encode())
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()


def _cmap(mapping):
    pairs = "\n".join(f"<{ord(shown):02x}> <{ord(given):04x}>" for shown, given in mapping.items())
    return (
        "begincmap 1 begincodespacerange <00> <ff> endcodespacerange\n"
        f"{len(mapping)} beginbfchar\n{pairs}\nendbfchar endcmap"
    ).encode()
