"""PAGE's `custom` attribute, where Transkribus keeps tags: `place {offset:28; length:7;}`."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

_TAG = re.compile(r"(?<![^\s}])([^\s{}]++)\s*\{([^{}]*)\} ?")
_OFFSET, _LENGTH, _INDEX = (
    re.compile(rf"(?<![\w-])({key}\s*:\s*)(\d{{1,9}})(?!\d)")
    for key in ("offset", "length", r"readingOrder\s*\{\s*index")
)
AS_PRINTED = ("sic", "abbrev")  # someone has seen that these are not spelt as usual


def _span(tag: re.Match[str]) -> tuple[int, int] | None:
    offset, length = _OFFSET.search(tag[2]), _LENGTH.search(tag[2])
    return (int(offset[2]), int(offset[2]) + (int(length[2]) if length else 0)) if offset else None


def words_as_printed(custom: str, text: str) -> Iterator[str]:
    for tag in _TAG.finditer(custom):
        if tag[1] in AS_PRINTED and (span := _span(tag)):
            words = re.finditer(r"\S+", text)
            yield from (
                word[0] for word in words if word.start() < span[1] and span[0] < word.end()
            )


def followed(custom: str, texts: Sequence[str]) -> str:
    """For a text whose characters have become `texts`. A tag with none of its text left goes."""
    new, places = "".join(texts), list(accumulate(map(len, texts), initial=0))

    def moved(tag: re.Match[str]) -> str:
        span = _span(tag)
        if not span or span[0] > len(texts):
            return tag[0]
        old_end = min(span[1], len(texts))
        start, end = places[span[0]], places[old_end]
        if span[0] < old_end:
            # A split may have left a space on the tag's first or last letter.
            start += new[start:end].startswith(" ") and texts[span[0]] != " "
            end -= new[start:end].endswith(" ") and texts[old_end - 1] != " "
            if start >= end:
                return ""
        at_offset = _OFFSET.sub(rf"\g<1>{start}", tag[0], count=1)
        return _LENGTH.sub(rf"\g<1>{end - start + span[1] - old_end}", at_offset, count=1)

    result = _TAG.sub(moved, custom)
    return result if custom.endswith(" ") else result.rstrip(" ")


def tags_on_text(custom: str, offset: int) -> str:
    """Only the tags that mark text, for that text standing so much further on."""
    tags = (tag[0].strip() for tag in _TAG.finditer(custom) if _span(tag))
    return _OFFSET.sub(lambda match: f"{match[1]}{int(match[2]) + offset}", " ".join(tags))


def numbered(custom: str, index: int) -> str:
    return _INDEX.sub(rf"\g<1>{index}", custom)


def index_of(custom: str) -> int | None:
    return int(match[2]) if (match := _INDEX.search(custom)) else None
