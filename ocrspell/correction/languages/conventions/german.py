"""German, with the spellings from before 1901 and 1996."""

from ocrspell.correction.languages.conventions.interface import Conventions

CONVENTIONS = Conventions(
    older=r"(?<=\w)th|^th>t ey>ei c(?=[aoulrt])>k c(?=[ei])>z (?<=[gfh])ie(?=ng)>i"
    r" (?<=\w{3})ir(?=[et])>ier (?<=ni)ß$>s (?<=[eüi])z(?=[ti])>tz (?<=[aeiouäöü])ss>ß"
    r" ^ue>ü ^ae>ä ^oe>ö",
    forms=r"\d(?:s?te[mnrs]?|er|mal|fach\w*|\w{2,}ig(?:e[mnrs]?)?)"
    r" \w{3,}(?:[*:/·]-?in(?:nen)?|Innen) (?:Str|Anm|Abs|Abb|Nr|Bd|Jh|Tel)(?=\.)",
)
