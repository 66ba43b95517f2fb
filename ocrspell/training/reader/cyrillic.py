"""The Cyrillic alphabet, and text in the spellings for which there is no corpus."""

import random
import re
import string

_SMALL = "абвгдежзийклмнопрстуфхцчшщъыьэюяё" + "ґєіїў" + "ђјљњћџѓќѕѝѐ" + "ѣѳѵ"
# `TextSource` draws on the first 26, 62 and 95 characters: small letters, capitals, then digits.
CYRILLIC = (
    _SMALL[:26]
    + _SMALL.upper()[:26]
    + string.digits
    + _SMALL[26:]
    + _SMALL.upper()[26:]
    + " "
    + string.punctuation
    + "№‘’“”„«»–—•§°×€"
    + string.ascii_letters
)
_SERBIAN = str.maketrans("abvgdđežzijklmnoprstćufhcčš", "абвгдђежзијклмнопрстћуфхцчш")


def serbian(latin: str) -> str:
    """Serbian's two alphabets match letter for letter."""
    words = []
    for word in latin.split():
        small = word.lower().replace("lj", "љ").replace("nj", "њ").replace("dž", "џ")
        small = small.translate(_SERBIAN)
        words.append(small if word.islower() else small.capitalize())
    return " ".join(word for word in words if not re.search("[a-zA-Z]", word))


def like_belarusian(russian: str) -> str:
    """Russian with the letters and the commonest sound changes of Belarusian."""
    text = re.sub(r"(?<=[аеёоуыэюяи])[вл]\b|(?<=[аеоуыяи])в(?=[нсшткд])", "ў", russian)
    for old, new in (("ти", "ці"), ("те", "це"), ("ть", "ць"), ("де", "дзе"), ("ри", "ры")):
        text = text.replace(old, new)
    return text.translate(str.maketrans({"и": "і", "И": "І", "щ": "шч", "ъ": "’"}))


def before_1918(russian: str, rng: random.Random) -> str:
    """With the old spelling's letters where they can stand. They are random, so must be read."""

    def sometimes(letter: str, share: float) -> str:
        return letter if rng.random() < share else ""

    text = re.sub(r"(?<=[бвгджзклмнпрстфхцчшщ])\b", "ъ", russian.replace("ё", "е"))
    text = re.sub("и(?=[аеийоуэюя])", lambda _: sometimes("ї", 0.15) or "і", text)
    text = re.sub(r"(?<=[вдлмнрстцб])е", lambda _: sometimes("ѣ", 0.35) or "е", text)
    text = re.sub("ф", lambda _: sometimes("ѳ", 0.4) or "ф", text)
    text = re.sub("Ф", lambda _: sometimes("Ѳ", 0.4) or "Ф", text)
    text = re.sub("(?<=[мс])и(?=[нр])", lambda _: sometimes("ѵ", 0.15) or "и", text)
    return re.sub(r"ого\b", lambda _: sometimes("аго", 0.5) or "ого", text)
