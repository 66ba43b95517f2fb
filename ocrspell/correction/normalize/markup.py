"""Find what a reader would not read: tags, colour codes, subtitle timings, and marked code."""

import re
from collections.abc import Iterator

from ocrspell.correction.text.letters import RAISED

# What a method sees in place of each kind.
NOTHING, CODE, LINE_END, BLOCK_END = "", "`x`", "\n", "\n\n"
Hidden = tuple[int, int, str]  # start, end, and what stands in for it

_FENCE = r"(?m)^[ \t>]*(`{3,}|~{3,})([^`\n]*)$"
_INLINE_TAGS = frozenset(
    "a abbr b big c cite del dfn em font hi i ins lang mark q s small span strong u v".split()
)
_VOID_TAGS = frozenset("area base col embed hr img input link meta source track".split())
_VALUE = r"""(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+)"""
_TAG = (
    rf"</?([a-zA-Z][\w:.-]*)(?:(?:\s+[\w:@.-]+)*?\s+[\w:@.-]+\s*=\s*{_VALUE})*"
    r"(?:\s+[\w.-]+){0,3}\s*/?>"
)
_NOT_PROSE = "pre|script|style|code|kbd|samp|tt|var|sup|sub|math"
# Neither looks past the next opening of its kind, so that unclosed ones take no longer.
_ELEMENT = rf"(?is)<({_NOT_PROSE})\b[^<>]*>(?:(?!<\1\b).)*?</\1>"
_COMMENT = r"(?s)<!--(?:(?!<!--).)*?-->|<![A-Z][^<>]*>"
_RAISED_NOTE = rf"[{RAISED}](?:(?<=[^\W\d]{{3}}.)|(?<=[.,;:!?\"”’)].))[{RAISED}]*(?!\w)"
_CUE_TIME = r"(?:\d+:)?\d\d:\d\d[.,]\d{3}"
# (what any match must hold, pattern, stand-in). A pattern is compiled only once it may match.
_PATTERNS = (
    ("\x1b", r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\a\x1b\n]*(?:\a|\x1b\\)|\([A-Z])", NOTHING),
    ("-->", rf"(?m)^(?:\S+\r?\n)?{_CUE_TIME} +--> +{_CUE_TIME}[^\r\n]*", BLOCK_END),
    ("-->", rf"<{_CUE_TIME}>|\A\ufeff?WEBVTT.*", NOTHING),
    ("{\\", r"\{\\[^{}\n]*\}", NOTHING),  # a subtitle's style
    ("Dialogue: ", r"(?m)^(?:Dialogue|Comment): (?:[^,\n]*,){9}", BLOCK_END),  # ASS subtitles
    ("Dialogue: ", r"\\[Nn]", LINE_END),
    ("Dialogue: ", r"\\h", " "),
    ("[Script Info]", r"(?ms)^\ufeff?\[Script Info\].*?(?=^Dialogue: |\Z)", BLOCK_END),
    ("<!", _COMMENT, BLOCK_END),
    ("<?", r"<\?\w[^<>]*\?>", BLOCK_END),
    ("&", r"&(?:nbsp|#160);", " "),
    (
        "`",
        r"(?:(?::[\w-]{1,30}){1,3}:)?(?<![\w`\\])(``?)(?![\s`])[^`\n]*(?:\n[^`\n]+)?(?<!\s)\1(?!\w\w)_*",
        CODE,
    ),
    ("](", r"\[(?=[^\[\]]{1,200}\]\([^\s()]+\))|\]\([^\s()]+\)", NOTHING),  # round a link's text
    ("[", r"(?<=[\w.,;:!?\"”’)\]])\[(?:\^?\d{1,3}|(?<=[.,\]]\[)[a-z])\](?!\w)", NOTHING),  # a note
)


def markup_spans(text: str) -> Iterator[Hidden]:
    """Find all markup, in no order. Some spans lie inside others."""
    if "```" in text or "~~~" in text:
        yield from _fenced(text)
    if not text.isascii():
        yield from ((*note.span(), NOTHING) for note in re.finditer(_RAISED_NOTE, text))
    if "<" in text and ">" in text:
        yield from _tags(text)
    for needed, pattern, stand_in in _PATTERNS:
        if needed in text:
            yield from ((*match.span(), stand_in) for match in re.finditer(pattern, text))


def _fenced(text: str) -> Iterator[Hidden]:
    opening = None
    for fence in re.finditer(_FENCE, text):
        marks, language = fence[1], fence[2].strip()
        if opening is None:
            # Tildes right under a line are a heading's underline.
            line_before = text[max(fence.start() - 3, 0) : fence.start()].replace("\r", "")
            underline = not language and line_before[-2:].strip() and marks[0] == "~"
            opening = None if underline else fence
        elif marks.startswith(opening[1]) and not language:
            yield opening.start(), fence.end(1), BLOCK_END
            opening = None
    if opening and opening[1][0] == "`":
        yield opening.start(), len(text.rstrip()), BLOCK_END


def _tags(text: str) -> Iterator[Hidden]:
    closed = set(re.findall(r"</([\w:.-]+)", text.lower()))
    if closed:
        for element in re.finditer(_ELEMENT, text):
            name = element[1].lower()
            block = name in ("pre", "script", "style")
            yield *element.span(), BLOCK_END if block else NOTHING if name == "sup" else CODE
    for tag in re.finditer(_TAG, text):
        name = tag[1].lower()
        if name.partition(".")[0] in _INLINE_TAGS:  # WebVTT writes classes as <c.yellow>
            yield *tag.span(), NOTHING
        elif name == "br":
            yield *tag.span(), LINE_END
        elif name in closed or name in _VOID_TAGS or "=" in tag[0] or name == "p":
            yield *tag.span(), BLOCK_END
        elif " " not in tag[0]:  # a placeholder, as in: copy <file> there
            yield *tag.span(), CODE
