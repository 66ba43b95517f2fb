"""Letters that look the same in the Cyrillic and Latin scripts."""

import re

LATIN_TWINS = dict(zip("аеорсухіјѕёїАВЕКМНОРСТХІЈЅЁЇ", "aeopcyxijsëïABEKMHOPCTXIJSËÏ", strict=True))
_TO_LATIN = str.maketrans(LATIN_TWINS)
_TO_CYRILLIC = str.maketrans({latin: cyrillic for cyrillic, latin in LATIN_TWINS.items()})
_CYRILLIC = re.compile("[\u0400-\u04ff]")


def in_one_script(text: str) -> str:
    """With the homoglyphs of each word in the script that its other letters have."""
    return re.sub(r"[^\W\d_]+", _unified, text) if _CYRILLIC.search(text) else text


def _unified(word: re.Match[str]) -> str:
    as_latin, as_cyrillic = word[0].translate(_TO_LATIN), word[0].translate(_TO_CYRILLIC)
    only_cyrillic = len(_CYRILLIC.findall(as_latin))
    only_latin = len(_CYRILLIC.sub("", as_cyrillic))
    if only_cyrillic != only_latin:
        return as_cyrillic if only_cyrillic > only_latin else as_latin
    return as_cyrillic if 2 * len(_CYRILLIC.findall(word[0])) >= len(word[0]) else as_latin
