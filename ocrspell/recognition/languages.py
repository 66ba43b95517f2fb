"""The script of each language, and the script and language of a page and of its blocks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from ocrspell.correction.languages.identify import language_of, passages
from ocrspell.correction.text.letters import script_of
from ocrspell.document import Block, Page

# The languages that are not written in the Latin script, the commonest of each script first.
LANGUAGES_BY_SCRIPT = {
    "Greek": ["el"],
    "Cyrillic": ["ru", "uk", "bg", "sr", "mk", "be"],
    "Arabic": ["ar", "fa", "ur"],
    "Hebrew": ["he"],
    "Devanagari": ["hi"],
    "Bengali": ["bn"],
    "Tamil": ["ta"],
    "Hangul": ["ko"],
}
# For each script that no shipped model reads, Tesseract's pack for its commonest language.
TESSERACT_PACKS = {
    "Arabic": "ara",
    "Armenian": "hye",
    "Bengali": "ben",
    "Devanagari": "hin",
    "Georgian": "kat",
    "Han": "chi_sim",
    "Hangul": "kor",
    "Hebrew": "heb",
    "Tamil": "tam",
    "Thai": "tha",
}
UNICODE_NAMES = {"POLYTONIC": "Greek"} | dict.fromkeys(("CJK", "HIRAGANA", "KATAKANA"), "Han")


def script_of_language(code: str) -> str:
    return next((name for name, codes in LANGUAGES_BY_SCRIPT.items() if code in codes), "Latin")


def main_script(text: str) -> str:
    """That of most of its letters; empty if it has none."""
    counts: Counter[str] = Counter()
    for letter, count in Counter(filter(str.isalpha, text)).items():
        name = script_of(letter)
        counts[UNICODE_NAMES.get(name, name.capitalize())] += count
    return max(counts, key=counts.__getitem__, default="")


def with_languages(page: Page, named: Sequence[str]) -> Page:
    """Record the script and the language, which is one of those named if they have that script."""
    texts = [" ".join(block.text.split()) + "\n\n" for block in page.blocks]
    if len(named) == 1:
        codes = [named[0]] * len(texts)
    else:
        found = passages("".join(texts), named) if texts else []
        starts = list(accumulate(map(len, texts), initial=0))[:-1]
        codes = [next(each.lang for each in found if start < each.end) for start in starts]
    script = main_script("".join(texts))
    blocks = tuple(_recorded(*pair, script) for pair in zip(page.blocks, codes, strict=True))
    lengths: Counter[str] = Counter()
    for block, text in zip(blocks, texts, strict=True):
        lengths[block.lang] += len(text) * (block.script == script)
    lang = max(lengths, key=lengths.__getitem__, default=named[0] if named else "")
    return replace(page, blocks=blocks, script=script, lang=lang)


def _recorded(block: Block, code: str, page_script: str) -> Block:
    script = main_script(block.text) or page_script
    if script and script != script_of_language(code):
        among = LANGUAGES_BY_SCRIPT.get(script, [])
        code = language_of(block.text, among) if among or script == "Latin" else ""
    return replace(block, script=script, lang=code)
