"""The accented letters of each language. A speck is likelier than one of the others."""

import unicodedata
from functools import cache

import numpy as np

ACCENTED = {
    "en": "é",
    "ca": "àçèéíïòóúü",
    "cs": "áčďéěíňóřšťúůýž",
    "da": "åæøé",
    "de": "äöüßé",
    "es": "áéíñóúü",
    "fi": "äöåšž",
    "fr": "àâæçèéêëîïôœùûüÿ",
    "hu": "áéíóöőúüű",
    "is": "áðéíóúýþæö",
    "it": "àèéìíîòóùú",
    "lt": "ąčęėįšųūž",
    "lv": "āčēģīķļņšūž",
    "nb": "åæøéòô",
    "nl": "áèéëíïóöúü",
    "pl": "ąćęłńóśźż",
    "pt": "áàâãçéêíóôõúü",
    "ro": "ăâîșț",
    "sh": "čćđšž",
    "sk": "áäčďéíĺľňóôŕšťúýž",
    "sl": "čšž",
    "sv": "åäöé",
    "tr": "âçğıîöşûüİ",
}
NOT_ENGLISH = "«»„¿¡"
FOREIGN_COST = 2.0  # nats; a clearly printed name outweighs it


@cache
def letter_costs(alphabet: str, lang: str) -> np.ndarray:
    """For the blank and then for each character."""
    foreign = [lang in ACCENTED and _is_foreign(c, lang) for c in alphabet]
    return np.array([False, *foreign], np.float32) * FOREIGN_COST


def _is_foreign(character: str, lang: str) -> bool:
    if (
        character.isascii()
        or character == "ſ"
        or character in ACCENTED[lang]
        or character.lower() in ACCENTED[lang]
    ):
        return False
    return unicodedata.name(character, "").startswith("LATIN") or (
        lang == "en" and character in NOT_ENGLISH
    )
