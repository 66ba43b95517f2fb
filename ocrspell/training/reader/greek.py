"""The Greek alphabet, and polytonic text made from monotonic."""

import random
import re
import string
import unicodedata

SMOOTH, ROUGH, ACUTE, GRAVE, CIRCUMFLEX, SUBSCRIPT = "\u0313\u0314\u0301\u0300\u0342\u0345"
_POLYTONIC = {unicodedata.normalize("NFC", chr(code)) for code in range(0x1F00, 0x1FFD)}
_MONOTONIC = "αβγδεζηθικλμνξοπρστυφχψωςάέήίόύώϊϋΐΰΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΆΈΉΊΌΎΏ"
_LEFT_OUT = ("MACRON", "VRACHY", "PROSGEGRAMMENI")  # found in dictionaries, hardly in running text
GREEK = (
    _MONOTONIC
    + string.digits
    + " .,;:·!?()[]-—’‘“”«»'\"/%€*&=+"
    + "".join(
        sorted(
            letter
            for letter in _POLYTONIC - set(_MONOTONIC)
            if letter.isalpha() and not any(word in unicodedata.name(letter) for word in _LEFT_OUT)
        )
    )
    + string.ascii_letters
)


def polytonic(text: str, rng: random.Random) -> str:
    """With breathings and accents where they can stand. They are random, so they must be read."""

    def accent(match: re.Match[str]) -> str:
        last = not re.search("[αεηιουω]", match.string[match.end() :].partition(" ")[0])
        long = match[1].lower() not in "εο"
        return (
            match[1]
            + match[2]
            + rng.choice([ACUTE, ACUTE, *GRAVE * 3 * last, *CIRCUMFLEX * 2 * long])
        )

    text = unicodedata.normalize("NFD", text)
    text = re.sub(
        r"(?<!\S)(τ?[οηα]|κα(?=ι\b)ι)(?=[νσςυ]?(?:\s|$))",
        lambda m: m[0] + ACUTE * (rng.random() < 0.7),
        text,
    )
    text = re.sub(
        r"(?i)(?<![^\s(«])(?:[αεο][ιυ]|[αεηιουω])",
        lambda m: m[0] + rng.choice(SMOOTH * 2 + ROUGH),
        text,
    )
    text = re.sub(f"(?i)([αεηιουω])([{SMOOTH}{ROUGH}]?){ACUTE}", accent, text)
    text = re.sub(
        rf"[αηω][{ACUTE}{CIRCUMFLEX}]?(?=\s|$)",
        lambda m: m[0] + SUBSCRIPT * (rng.random() < 0.3),
        text,
    )
    text = re.sub(r"(?<=[δτλρπθφ])[αεο](?= )", lambda m: "’" if rng.random() < 0.2 else m[0], text)
    return unicodedata.normalize("NFC", text)
