"""Tell words from numbers, and from the addresses and codes that no method may change."""

import re

from ocrspell.correction.text.letters import LOWERED, RAISED, plain, script_of
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.symbols import MAX_WORD

WORD, NUMERIC, PROTECTED = range(3)
# Context cannot tell which of these a person has; it only knows which is commoner.
TITLES = frozenset(("Mr", "Mrs", "Ms", "Dr", "Mme", "Mlle", "Sr", "Sra"))
# Short Greek words that an engine may well write in Latin letters alone.
GREEK_IN_LATIN = frozenset(("H", "O", "o", "To", "TO", "OI", "KAI"))

_SUFFIXES = (
    "com|org|net|edu|gov|io|info|uk|py|js|ts|rs|sh|md|rst|txt|csv|tsv|json|xml|html?"
    "|css|ya?ml|toml|ini|cfg|log|pdf|docx?|xlsx?|png|jpe?g|tiff?|gif|svg|zip|gz|exe|dll|cpp|java"
)
_ADDRESS = lazy(
    rf"""://|www\.|\w@\w|^\W?[@\#][^\W\d]\w{{2}}       # addresses and handles
    |\w\w\.(?:{_SUFFIXES})\b           # hosts and files
    |\w{{3}}\.(?:de|fr|pl|es|gr|co|go)(?:/|\W*$)
    |^\W?(?:~|\.\.?|[A-Z]:)?[/\\]\w+[/\\.]\w|\w\w[/\\][\w.-]{{2,}}[/\\]\w\w|^~/|^\.\.?/  # paths
    |[^\W_]{{2}}_[^\W_]{{2}}|__|^--[a-z]+(?:-\w|=|$)|\w\w\(\)|\w=[\w"']|\w::|`\w.*`   # code
    |[a-z]{{2}}\.[a-z]{{2,}}\.[a-z]{{2}}|\w{{3}}\(["']?\w+["']?\)|\w\w\\?\[\]  # names in code
    |\\[wdsb][+*{{]|\[\^?\w-\w|\(\?[:P=!<]|\.[*+][?)$]|%\(\w+\)|\$\{{\w|\{{\w+\}}  # patterns
    |\\["'`^~=.]\{{?[^\W\d]|\\[cvuHk]\{{  # accents in TeX
    |^-[b-df-hj-np-tv-xz]{{2,4}}$  # options
    |^\W?(?:[A-Za-z]\+\+|[CF]\#|[sS]/he)\W*$
    |^\W?\[[^\W\d]\][a-z]|^[A-Z]\([a-z]{{3,}}\)|^\([^\W\d]\)[^\W\d]{{3}}  # [T]he, A(ctive), (n)ever
    |[^\W\d]{{3}}\([^\W\d]{{1,3}}\)  # word(s)
    |[{RAISED}{LOWERED}≤≥×]  # powers, formulas and the numbers of notes
    |[\ue000-\uf8ff]  # private characters, which old ligatures are transcribed with
    |</\w|^<\w+>|&\#?\w+;|^\\[a-z]+\{{|^\$\{{?[A-Z_]{{3}}                                # markup
    """,
    re.VERBOSE,
)
_UNIT = (
    r"(?:st|nd|rd|th|[ap]m|[kcmµnGMT]?[gmlLWVB]|[dhpxsztbCFKDk]|[fpcq]t|px|[mnµ]s|[hHo]z|[lkKmMgG]b"
    r"|yd|hp|[a-zA-Z][CFKD])"
)
_NUMBER = lazy(rf"\d+(?:[.,:/]\d+)*|\d(?:[\d.,:/]*\d[^\W\d]{{0,4}}|{_UNIT})")
_CODE = lazy(
    r"""(?![a-z]{2}\.[a-z]$)(?:[^\W\d]{1,2}\.)+[^\W\d]  # abbreviations with dots
    |[A-Z]+\d+|.*(?:\d[.,:]\d|[2-9]\d|\d[2-9]|\d{3}).*|[A-Z][a-z]?[2-9][A-Z][A-Za-z]?\d?""",
    re.VERBOSE,
)


def is_address(chunk: str) -> bool:
    """Tell whether a string between spaces is an address, a path or a piece of code."""
    return len(chunk) > 8 * MAX_WORD or bool(_ADDRESS.search(chunk))


def kind_of(core: str, script: str) -> int:
    if core.isalpha() and core.isascii() and script == "LATIN":
        return WORD if len(core) <= MAX_WORD else PROTECTED
    if script == "GREEK" and core in GREEK_IN_LATIN:
        return WORD
    if _NUMBER.fullmatch(core):
        return NUMERIC
    if len(core) > MAX_WORD or _CODE.fullmatch(core):
        return PROTECTED
    scripts = {script_of(c) for c in plain(core) if c.isalpha()}
    # Latin look-alikes turn up inside words of other scripts, but not the other way round.
    if scripts - {script, "LATIN"} or (scripts and script not in scripts):
        return PROTECTED
    return PROTECTED if any("\udc80" <= c <= "\udcff" or c == "\0" for c in core) else WORD
