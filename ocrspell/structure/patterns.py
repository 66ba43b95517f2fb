"""What the wording of a line says about its part in the page."""

import re
from collections.abc import Sequence

CAPTION = re.compile(
    r"\W?(?i:(?:supplementa\w+ |appendix )?"
    r"(?:table(?:au)?|tab|tabell?[ae]?|tabla|tablo|tabulka|cuadro|quadro|fig(?:ure|ura|ur)?"
    r"|abb(?:ildung)?|chart|exhibit|graph|gr[aá]fico|plate|listing|scheme|rys(?:unek)?"
    r"|πίνακας|εικόνα|σχήμα|таблица|рис(?:унок)?))"
    r"\.? ?(?:[A-Z]?[.(-]?\d+(?:[.-]\d+)*[a-z)]?|[IVX]+|[A-Z])\b(?!\)?,| [a-z]{2})"
)
SECTION_NUMBER = re.compile(
    r"(\d{1,2}(?:\.\d{1,2})*|(?:[A-Z]|[IVX]+)(?:\.\d{1,2})+|[IVX]+(?=\.))\.? +(?=[^\W\d_])"
)
NOTE_MARK = re.compile(r"[*∗†‡§¹²³⁴-⁹]|\(?\d{1,3}[.)]? ?(?=[^\W\d_]|[\"“‘])")
YEAR = re.compile(r"\b(?:19|20)\d\d\b")
PAGE_NUMBER = re.compile(
    r"[^\w$€£]{0,3}(?:(?i:page|p[aá]g(?:ina)?|seite|str(?:ona)?|s|p)\W{1,3})?"
    r"(?:[A-Z]{0,2}-?\d{1,5}(?:[-–/]\d{1,4})?|[ivx]{1,6})"
    r"(?: ?(?:of|de|von|sur|z|/|\|) ?\d+)?[^\w.,:%]{0,3}"
)
LEGAL_NOTICE = re.compile(
    r"©|copyright\b|\d{4}-\d{3}[\dx]\b|[ep]?-?issn\b|doi\b|https?://(?:dx\.)?doi"
    r"|downloaded (?:from|by|on)",
    re.IGNORECASE,
)
ADDRESS = re.compile(
    r"\b(?i:street|road|lane|avenue|drive|box|rue|\w*stra(?:ss|ß)e)\b|\b[A-Z]{2},? \d{5}\b"
)
CLOSING = re.compile(r"[A-Z]\w+(?: \w+){0,2},")  # of a letter
CITATION = re.compile(
    r"©|\bdoi\b|www\.|https?:|\bis[sb]n\b|\bvol(?:ume)?\b\.? ?\d|\bpp\. ?\d|\bissue\b ?\d"
    r"|\bjournal\b|\bproceedings\b|\bavailable (?:online )?at\b|\(\d{4}\) ?\d|\d{4}; ?\d",
    re.IGNORECASE,
)
# What publishers and offices print in their margins.
IMPRINT = re.compile(
    rf"{CITATION.pattern}|\(c\) \d|copyright|rights reserved|\.(?:com|org|gov|edu)\b"
    r"|\bn[or]\. ?\d|\bp\. ?\d|\bpage \d|\bet al\b|conference|downloaded|\barxiv|preprint"
    r"|confidential|\brev(?:ised|ision)?\b|\b(?:tel|fax)\b|\bp\.t\.o"
    r"|\(\d{4}\)|\d{4}, ?\d|\d\d[-./]\d\d[-./]\d\d",
    re.IGNORECASE,
)
CODE = re.compile(r"[{}=<>_\\|]|\w\(|\w\[|^[$#] | --?[a-z]")
_NUMBER = re.compile(
    r"[^\w]*(?:[A-Z]{0,2}\$ ?)?\d[\d\W]*(?:[eEx×][\d\W]+)?(?:[a-zA-Z]{1,2}\W*)?"
    r"|[-–—−.…]+|(?i:n[./]?[ads]\.?)"
)
_YEARS = re.compile(r"(?:19|20)\d\d(?:[-–/]\d{2,4})?\W*")
_UNFINISHED = re.compile(
    r"(?:[,;/&+(]|\b(?:of|and|or|the|for|to|in|with|by|on|at|from|per|de|du|des|la|et|und|der|y))$"
)


def is_number(text: str) -> bool:
    """Whether a cell holds a figure with its signs and unit, or the dash that stands for one."""
    return bool(_NUMBER.fullmatch(text))


def holds_data(cells: Sequence[str]) -> bool:
    """Whether half of a row's cells are numbers that would not head a column, as years do."""
    return 2 * sum(is_number(text) and not _YEARS.fullmatch(text) for text in cells) >= max(
        len(cells), 1
    )


def is_sentence(text: str) -> bool:
    words = text.split()
    return text[-1] in ".:;?!" and sum(map(str.islower, words)) > max(len(words) / 2, 2)


def is_title_case(text: str) -> bool:
    return not any(word[0].islower() for word in text.split() if len(word) > 3)


def is_unfinished(text: str) -> bool:
    """Whether a line stops where its sentence or phrase cannot end."""
    hyphenated = text[-1] in "-‐¬" and text[-2:-1].isalpha()
    return hyphenated or bool(_UNFINISHED.search(text[-8:])) or text.count("(") > text.count(")")
