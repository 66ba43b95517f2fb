"""Small files of each format, and changing them without a corrector."""

import io
import re

from ocrspell.correction.edit import Edit
from ocrspell.formats.markup.units import corrected, plain_text
from ocrspell.formats.opening import open_text


def opened(source):
    return open_text(io.BytesIO(source.encode()), "file").layered()


def text_in(source):
    return plain_text(opened(source))


def edited(source, replacements):
    """With each key of the running text replaced by its value, as far as the format allows."""

    def propose(laid, _confidences):
        pattern = "|".join(rf"(?<!\w){re.escape(old)}(?!\w)" for old in replacements)
        found = re.finditer(pattern, laid.text)
        return [Edit(*match.span(), match[0], replacements[match[0]], 0.9) for match in found]

    return corrected(opened(source), propose, lambda *_: None)


def alto_page(blocks, order=""):
    return (
        f'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">{order}<Layout><Page ID="p">'
        f"<PrintSpace>{blocks}</PrintSpace></Page></Layout></alto>"
    )


def hocr_page(lines):
    return f'<html><body><div class="ocr_page">{lines}</div></body></html>'


def page_page(regions):
    return f"<PcGts><Page>{regions}</Page></PcGts>"


def reading(text):
    return f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>"
