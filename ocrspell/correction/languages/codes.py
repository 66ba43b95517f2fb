"""Which languages can be corrected, by which names, and where a shipped model lies."""

import re
from pathlib import Path

from ocrspell.errors import SettingError
from ocrspell.storage.modelfile import SHIPPED

# Each language that wordfreq has and that is written with spaces, with its ISO 639-2 codes.
_CODES = (
    "ar:ara bg:bul bn:ben ca:cat cs:ces,cze da:dan de:deu,ger el:ell,gre,grc en:eng es:spa"
    " fa:fas,per fi:fin fil:tl,tgl fr:fra,fre he:heb,iw hi:hin hu:hun id:ind is:isl,ice it:ita"
    " ko:kor lt:lit lv:lav mk:mkd,mac ms:msa,may nb:nob,no,nor nl:nld,dut pl:pol pt:por ro:ron,rum"
    " ru:rus sh:hbs,hr,hrv,bs,bos,sr,srp sk:slk,slo sl:slv sv:swe ta:tam tr:tur uk:ukr "
    "ur:urd vi:vie"
)
LANGUAGES = {entry.split(":")[0]: entry.split(":")[1].split(",") for entry in _CODES.split()}


def _find(name: str) -> str | None:
    asked = re.split(r"[-_.]", name.strip().lower())[0]
    return next((code for code, others in LANGUAGES.items() if asked in (code, *others)), None)


def is_supported(name: str) -> bool:
    return _find(name) is not None


def language_code(name: str) -> str:
    """Our code for `de`, `deu`, `de-DE` or `de_DE.UTF-8`."""
    if found := _find(name):
        return found
    trained = [code for code in LANGUAGES if shipped_path(code).exists()]
    basic = [code for code in LANGUAGES if code not in trained]
    raise SettingError(
        f"unsupported language {name!r}: use {', '.join(trained)}; "
        f"or, from a word list alone, {', '.join(basic)}"
    )


def shipped_path(code: str) -> Path:
    return SHIPPED / f"corrector-{code}.model"
