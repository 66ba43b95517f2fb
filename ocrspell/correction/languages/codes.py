"""Which languages can be corrected, by which names, and where a shipped model lies."""

import re
from pathlib import Path

from ocrspell.errors import SettingError
from ocrspell.storage.modelfile import SHIPPED

# Each language that is written with spaces and can be named, with its ISO 639-2 codes.
_CODES = (
    "ar:ara be:bel bg:bul bn:ben ca:cat cs:ces,cze da:dan de:deu,ger el:ell,gre,grc en:eng es:spa"
    " fa:fas,per fi:fin fil:tl,tgl fr:fra,fre he:heb,iw hi:hin hu:hun id:ind is:isl,ice it:ita"
    " ko:kor lt:lit lv:lav mk:mkd,mac ms:msa,may nb:nob,no,nor nl:nld,dut pl:pol pt:por ro:ron,rum"
    " ru:rus sh:hbs,hr,hrv,bs,bos,sr,srp sk:slk,slo sl:slv sv:swe ta:tam tr:tur uk:ukr "
    "ur:urd vi:vie"
)
LANGUAGES = {entry.split(":")[0]: entry.split(":")[1].split(",") for entry in _CODES.split()}
AUTO, DEFAULT = "auto", "en"
UNCORRECTED = ("be",)  # wordfreq has no list of these, so they can only be read
TRAINED = ("en", "fr", "de", "es", "pl", "el")  # these have a shipped model


def _find(name: str) -> str | None:
    asked = re.split(r"[-_.]", name.strip().lower())[0]
    return next((code for code, others in LANGUAGES.items() if asked in (code, *others)), None)


def is_supported(name: str) -> bool:
    return _find(name) is not None


def has_model(name: str) -> bool:
    """Tell whether a language has a shipped model, or a word list to build one from."""
    return _find(name) not in (None, *UNCORRECTED)


def language_code(name: str) -> str:
    """Give our code for `de`, `deu`, `de-DE` or `de_DE.UTF-8`."""
    if found := _find(name):
        return found
    basic = [code for code in LANGUAGES if code not in (*TRAINED, *UNCORRECTED)]
    raise SettingError(
        f"unsupported language {name!r}: use {', '.join(sorted(TRAINED))}; "
        f"or, from a word list alone, {', '.join(basic)}"
    )


def language_codes(names: str) -> tuple[str, ...]:
    """Give our codes for one language or for several, as in `eng+fra`, and none for `auto`."""
    if names.strip().lower() == AUTO:
        return ()
    return tuple(dict.fromkeys(map(language_code, names.split("+"))))


def first_language(names: str) -> str:
    """Give the language to assume before any text is seen, as for guessing a file's encoding."""
    return _find(names.split("+")[0]) or DEFAULT


def shipped_path(code: str) -> Path:
    return SHIPPED / f"corrector-{code}.model"
