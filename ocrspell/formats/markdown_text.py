"""Make a block's lines into running text, and keep that text from being taken for Markdown."""

import re
from collections.abc import Iterable
from functools import reduce

from ocrspell.correction.dehyphenation import keeps_hyphen

_BROKEN_WORD = re.compile(r"[^\W\d_]+[-‐¬⸗\xad]$")
_GOES_ON = re.compile(r"(?:\S[-‐–/]|\w—|[\u3001-\u9fff，])$")  # no space follows these
_CONJUNCTIONS = frozenset("and or und oder bzw.".split())  # as in "pre- and post-war"
# Only what would be markup is escaped, since people and programs read the source too.
_MARKUP = re.compile(
    r"\\(?=[!-/:-@\[-`{-~]|$)|<(?=[A-Za-z/!?]|[^\s<>]*>)|&(?=#?\w+;)|(?<=\])[(\[]|\[(?=\^)"
)
_PAIRED = {
    "*": re.compile(r"\*[^\s*].*\*"),
    "_": re.compile(r"(?<![^\W_])_+[^\s_].*_(?![^\W_])"),
    "`": re.compile(r"`[^`]+`|```"),
    "~": re.compile(r"~[^\s~].*~|~~~"),
}
_BLOCK_START = re.compile(
    r"(?=#{1,6}(?: |$)|>|[-+*](?: |$)|[-=*_|: ]+$|\[.*\]:|\|)|[0-9]{1,9}(?=[.)](?: |$))"
)


def unwrapped(lines: Iterable[str], lang: str) -> str:
    """The lines as one, with the words whole that were hyphenated at their ends."""
    return reduce(lambda text, line: run_on(text, line, lang), lines, "")


def run_on(text: str, line: str, lang: str) -> str:
    """The text with one more line, and no line end between them."""
    if not (text and line):
        return text + line
    head, tail = _BROKEN_WORD.search(text[-40:]), line.partition(" ")[0]
    if tail in _CONJUNCTIONS:
        return f"{text} {line}"
    if head and tail[:1].isalpha() and not keeps_hyphen(head[0][:-1], tail, lang):
        return text[:-1] + line
    return text + " " * (not _GOES_ON.search(text[-2:])) + line


def escaped(text: str) -> str:
    """The text of one paragraph, heading or cell, with a backslash before what would be markup."""
    flat = text.replace("\n", " ")
    paired = "".join(mark for mark, pair in _PAIRED.items() if mark in text and pair.search(flat))
    pattern = f"{_MARKUP.pattern}|[{paired}]" if paired else _MARKUP.pattern
    return re.sub(pattern, r"\\\g<0>", text, flags=re.MULTILINE)


def escaped_lines(text: str) -> str:
    """Like `escaped`, for text whose lines start lines of the output and are to stay lines."""
    lines = escaped(text).split("\n")
    for i, line in enumerate(lines):
        start = _BLOCK_START.match(line)
        if start and (i == 0 or int(start[0] or 1) == 1):  # no other number interrupts a paragraph
            lines[i] = start[0] + "\\" + line[start.end() :]
    return "  \n".join(lines)
