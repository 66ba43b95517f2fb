"""The recipes of the shipped readers. corpora/README.md says how to run them."""

import random
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import torch
import wordfreq

from ocrspell.recognition.framing import find_band
from ocrspell.training.corpus import paragraphs
from ocrspell.training.labelled import labelled_pages
from ocrspell.training.reader import cyrillic
from ocrspell.training.reader.batches import LineSet, Material
from ocrspell.training.reader.cyrillic import CYRILLIC
from ocrspell.training.reader.export import load_network
from ocrspell.training.reader.fonts import FontSet, find_fonts
from ocrspell.training.reader.greek import GREEK, polytonic
from ocrspell.training.reader.network import LineNetwork
from ocrspell.training.reader.scanned import ScannedLine, load_lines
from ocrspell.training.reader.scripts import SCRIPTS, ScriptSource
from ocrspell.training.reader.texts import LATIN, MORE_LETTERS, TextSource

LANGUAGES = {"en": 0.62, "fr": 0.11, "de": 0.05, "es": 0.025, "pl": 0.03}
# These have no corpus, so their lines are strings of words from wordfreq.
WORD_LANGUAGES = "cs pt it nl sv tr da nb fi hu ro sk sl sh lt lv is cs tr".split()
WORD_LANGUAGES_SHARE = 0.15
# Real lines are three times as long as rendered ones, so these shares go further than they look.
LINE_SETS = {
    "book-lines": 0.022,
    "commentary-en-lines": 0.006,
    "german-lines": 0.012,
    "fraktur-lines": 0.04,
    "long-s-fr-lines": 0.03,
    "typewriter-lines": 0.012,
    "receipt-lines": 0.06,
}
PAGE_SETS = {"doclaynet": 0.012, "sroie": 0.035, "nubis": 0.008, "fondue": 0.004}  # train/pages

GREEK_MEDIA = {"scan": 65, "clean": 12, "screen": 12, "typewriter": 2, "till": 2, "photograph": 7}
GREEK_LINE_SETS = {"greek-lines": 0.07, "commentary-en-lines": 0.01, "german-lines": 0.005}
CYRILLIC_MEDIA = GREEK_MEDIA | {"scan": 40, "clean": 17, "fax": 10, "banner": 6, "photograph": 12}
CYRILLIC_LINE_SETS = {"russian-lines": 0.08, "book-lines": 0.004}
FIRST_RATE, LATER_RATE = 3e-3, 1.5e-3


def latin_material(data: Path, font_folders: Sequence[Path]) -> Material:
    texts = TextSource([(data / "corpus" / lang, w) for lang, w in LANGUAGES.items()], LATIN)
    rng = random.Random(0)
    for lang in WORD_LANGUAGES:
        texts.add(_word_string(lang, rng), WORD_LANGUAGES_SHARE / len(WORD_LANGUAGES))
    texts.add(_with_rare_letters(_word_string("it", rng), MORE_LETTERS, rng), 0.015)
    texts.add(_with_foreign_names(rng), 0.1)
    line_sets = _line_sets(data, LINE_SETS, LATIN) + _page_sets(data / "train" / "pages")
    real = {
        script: [
            line for line in _real_lines(data, name) if not re.search("[a-zA-Z]{2}", line.text)
        ]
        for script, name in (("Greek", "greek-lines"), ("Cyrillic", "russian-lines"))
    }
    fonts, others = FontSet(find_fonts(font_folders, LATIN)), ScriptSource(font_folders, real)
    return Material(line_sets, texts, fonts, other_scripts=others)


def _word_string(lang: str, rng: random.Random) -> str:
    """Common words, and above all those with letters that English lacks."""
    words = [word for word in wordfreq.top_n_list(lang, 12_000) if word.isalpha()]
    weights = [(1 if word.isascii() else 4) / (rank + 200) for rank, word in enumerate(words)]
    chosen = rng.choices(words, weights, k=30_000)
    capital = (lambda word: word.replace("i", "İ", word[0] == "i")) if lang == "tr" else str
    cased = (capital(word).capitalize() if rng.random() < 0.25 else word for word in chosen)
    return " ".join(word + rng.choice(",." + " " * 14) for word in cased)


def _with_rare_letters(text: str, rare: str, rng: random.Random) -> str:
    """For Maltese, Welsh, Estonian and the others that wordfreq lacks."""
    letters = (rng.choice(rare) if c.isalpha() and rng.random() < 0.15 else c for c in text)
    return "".join(
        new.upper() if old.isupper() else new for old, new in zip(text, letters, strict=True)
    )


def _with_foreign_names(rng: random.Random) -> str:
    """English with names that start with an accent, which is where a line's edge may cut it."""
    english = wordfreq.top_n_list("en", 1500)
    foreign = (word for lang in WORD_LANGUAGES for word in wordfreq.top_n_list(lang, 12_000))
    by_initial: dict[str, list[str]] = defaultdict(list)
    for word in foreign:
        if word.isalpha() and not word[0].isascii() and word[0].upper() in LATIN:
            by_initial[word[0]].append(word.capitalize())
    groups = list(by_initial.values())
    chosen = rng.choices(groups, [len(names) ** 0.5 for names in groups], k=10_000)
    return " ".join(f"{rng.choice(names)} {rng.choice(english)}" for names in chosen)


def _page_sets(folder: Path) -> list[LineSet]:
    lines: dict[str, list[ScannedLine]] = {name: [] for name in PAGE_SETS}
    for page in labelled_pages(folder, tuple(PAGE_SETS)):
        for box, text in page.lines:
            if text and set(text) <= set(LATIN) and min(box.width, box.height) > 6:
                crop = page.grey[box.top : box.bottom, box.left : box.right]
                lines[page.source].append(ScannedLine(crop, find_band(crop), text))
    return [LineSet(lines[name], share, name == "sroie") for name, share in PAGE_SETS.items()]


def greek_material(data: Path, font_folders: Sequence[Path]) -> Material:
    corpus, line_sets = data / "corpus", _line_sets(data, GREEK_LINE_SETS, GREEK + LATIN)
    texts = TextSource(
        [(corpus / "el", 0.3), (corpus / "en" / "gum_news_misc.txt.xz", 0.06)], GREEK
    )
    modern = " ".join(paragraphs(corpus / "el" / "ud_gud.txt.xz"))
    texts.add(" ".join(polytonic(modern, random.Random(seed)) for seed in range(3)), 0.42)
    texts.add(" ".join(line.text for line in line_sets[0].lines), 0.22)
    return Material(
        line_sets, texts, FontSet(find_fonts(font_folders, GREEK, GREEK[:25])), GREEK_MEDIA
    )


def cyrillic_material(data: Path, font_folders: Sequence[Path]) -> Material:
    corpus, rng = data / "corpus", random.Random(0)
    english = corpus / "en" / "gum_news_misc.txt.xz"
    texts = TextSource([(corpus / "ru", 0.3), (corpus / "uk", 0.15), (english, 0.04)], CYRILLIC)
    russian = " ".join(paragraphs(corpus / "ru" / "ruslit.txt.xz"))
    texts.add(cyrillic.before_1918(russian[-1_500_000:], rng), 0.14)
    texts.add(cyrillic.like_belarusian(russian[:1_000_000]), 0.05)
    texts.add(cyrillic.serbian(_word_string("sh", rng)), 0.08)
    for lang, weight in (("ru", 0.06), ("bg", 0.07), ("mk", 0.06)):
        texts.add(_word_string(lang, rng), weight)
    latin = wordfreq.top_n_list("en", 20_000)
    mixed = (
        rng.choice((str, str.capitalize, str.upper))(rng.choice(latin))
        if rng.random() < 0.25
        else word
        for word in russian[-800_000:].split()
    )
    texts.add(" ".join(mixed), 0.07)
    texts.add(" ".join(f"{word} № {rng.randrange(300)}" for word in russian[:9000].split()), 0.005)
    texts.add(_with_rare_letters(_word_string("mk", rng), CYRILLIC[68:88], rng), 0.015)
    words = (word for lang in ("uk", "ru", "mk") for word in wordfreq.top_n_list(lang, 20_000))
    # As in `_with_foreign_names`, the accent of a capital is where a line's edge may cut it.
    marked = [word.capitalize() for word in words if word[0] in "їёѓќ"]
    texts.add(" ".join(f"{rng.choice(marked)} {word}" for word in russian[:60_000].split()), 0.06)
    fonts = FontSet(find_fonts(font_folders, CYRILLIC, CYRILLIC[:26]))
    return Material(_line_sets(data, CYRILLIC_LINE_SETS, CYRILLIC), texts, fonts, CYRILLIC_MEDIA)


def _real_lines(data: Path, name: str) -> list[ScannedLine]:
    return load_lines(data / "train" / "images" / f"{name}.tar.gz")


def _line_sets(data: Path, shares: dict[str, float], alphabet: str) -> list[LineSet]:
    line_sets = []
    for name, share in shares.items():
        lines = [line for line in _real_lines(data, name) if set(line.text) <= set(alphabet)]
        line_sets.append(LineSet(lines, share, caseless=name == "receipt-lines"))
    return line_sets


def first_network(material: Material, base: Path | None) -> tuple[LineNetwork, str]:
    alphabet = material.texts.alphabet if material.texts else LATIN
    torch.manual_seed(0)
    scripts = len(SCRIPTS) if material.other_scripts else 0
    if base:
        return load_network(base, alphabet, scripts)
    return LineNetwork(len(alphabet) + 1, scripts=scripts), alphabet


MATERIALS = {"latin": latin_material, "greek": greek_material, "cyrillic": cyrillic_material}
