"""Clean text that looks damaged: software manuals, and fiction that is thick with dialect."""

import gzip
import random
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from lxml import html

from ocrspell.correction.lexicon import FUNCTION_WORD, Lexicon
from ocrspell.correction.normalize.prose import prose_of
from ocrspell.correction.text.letters import LINE_END_HYPHEN, case_of, plain, with_case
from ocrspell.correction.text.symbols import UNKNOWN
from ocrspell.errors import InputError
from ocrspell.training.corpus import documents
from ocrspell.training.corrector.excerpts import in_column
from ocrspell.training.corrector.heldout import FITTING, MEASURING

# Debian's packages, each unpacked into a folder of its name, and their files.
MANUALS = {
    FITTING: {
        "python3.11-doc": "*.rst.txt",
        "git-doc": "git-*.txt",
        "perl-doc": "perl*.pod",
        "postgresql-doc-15": "*.html",
        "zsh-doc": "*.html",
    },
    MEASURING: {
        "nodejs-doc": "*.md.gz",
        "docker-doc": "*.md*",
        "cmake-data": "*.rst",
        "python-django-doc": "*.html",
    },
}
FICTION = ("books_gutenberg_fiction", "books_standardebooks")
THICK, SOME = 0.015, 0.005  # the share of a book's words that have lost a letter or are dialect
SHORTEST_ATTESTED = 7  # letters: OCR makes shorter words by chance
JARGON_PAGES, ATTESTING_TEXTS = 5, 2
PAGE_CHARACTERS = 12_000
# How authors write speech, as standard>dialect in regular expressions on a word.
RESPELLINGS = (
    r"ing$>in ing$>in' ^th(?=[aei])>d th$>f (?<=\w)th(?=er)>d ^th>t er$>ah er$>a ow$>er ou>oo"
    r" (?<=\w)v(?=e)>b ^w>v ^v>w ^h>' (?<=[ns])[dt]$>' (?<=[nsp])[dt]$> ght>cht or$>er or$>o'"
    r" (?<=\w)e(?=[nt])>i (?<=\w)i(?=\w)>oi ea>a (?<=\w)a(?=[stn])>e (?<=\w)u(?=[sc])>e as$>uz"
    r" ^a(?=\w{4})> ^be(?=\w{3})> (?<=\w)o(?=\we$)>a oi>i ir>u s$>z ^you>ye ture$>ter to$>ter"
    r" (?<=\w)o(?=[nm])>u (?<=[aeiou])r(?=[^aeiouy])> s(?=\w)>sh e$> ^wh>w ai>ay al>aw"
).split()
_SENTENCE = re.compile(r"\w[^.!?]*[.!?]")
_WORD = re.compile(r"[^\W\d_]+(?:'d\b)?")
_JARGON = re.compile(r"(?<![\w\\%-])[a-z]{4,}(?!\w)")
_DIALECT = re.compile(r"(?:in|\ban|\bo|\bwi)['’] |\b(?:yer|fer|ter|wuz|dat|dey|nae|yo)\b")


def unusual_texts(
    packages: Path, corpus: Path, fiction: Sequence[str], words: int, rng: random.Random
) -> list[str]:
    """Gather so many words of manuals, and real and synthetic dialect, as prose."""
    pages = [
        page
        for _, own in manuals(packages, FITTING)
        for page in some_pages(own, words // len(MANUALS[FITTING]), rng)
    ]
    dialect = [part for book in dialect_books(corpus, FITTING, SOME) for part in _parts(book, rng)]
    sentences = [s for part in dialect for s in _SENTENCE.findall(part) if _DIALECT.search(s)]
    pages += [*some_pages(dialect, words // 2, rng), *some_pages(sentences, words // 20, rng)]
    spoken = [part for book in fiction for part in _parts(book, rng) if part.count(" ") > 100]
    pages += [_respelled(part, rng) for part in some_pages(spoken, words // 5, rng)]
    rng.shuffle(pages)
    return [prose_of(page).text for page in pages]


def words_of(text: str) -> list[str]:
    return _WORD.findall(LINE_END_HYPHEN.sub("", plain(text)))


def attested_words(texts: Iterable[str], today: Mapping[str, float]) -> set[str]:
    """Find the small words that several edited texts have, at least as often as today's writers.

    That leaves out common misspellings, of which a frequency list has more than any book.
    """
    spread, total = Counter[str](), 0
    for text in texts:
        spread.update(set(words := words_of(text)))
        total += len(words)
    return {
        word
        for word, count in spread.items()
        if count >= ATTESTING_TEXTS and len(word) >= SHORTEST_ATTESTED and word.islower()
        if count / total > today.get(word.casefold(), 0)
    }


def without_lost_spaces(words: Sequence[str], lexicon: Lexicon) -> list[str]:
    """Drop the words that are two of the commonest run together, as even edited texts have them."""

    def is_pair(word: str) -> bool:
        cuts = range(2, len(word) - 1)
        parts = lexicon.find([part for cut in cuts for part in (word[:cut], word[cut:])])
        common = (lexicon.trust[parts] > 0) & (lexicon.cost[parts] < FUNCTION_WORD)
        return bool(common.reshape(-1, 2).all(1).any())

    return [word for word in words if not is_pair(word)]


def jargon(packages: Path, lexicon: Lexicon, wrong: Iterable[str]) -> list[str]:
    """List the words that many pages of the manuals use, unless they are known or `wrong`."""
    pages = Counter(
        word
        for _, own in manuals(packages, FITTING)
        for page in own
        for word in set(_JARGON.findall(page))
    )
    words = sorted({w for w, count in pages.items() if count >= JARGON_PAGES}.difference(wrong))
    return [w for w, number in zip(words, lexicon.find(words), strict=True) if number == UNKNOWN]


def some_pages(pages: Sequence[str], words: int, rng: random.Random) -> Iterator[str]:
    """Sample about so many words, and no more than a few screens of any one page."""
    for page in rng.sample(pages, len(pages)):
        if words > 0:
            yield (
                head := page[: page.rfind(" ", 0, PAGE_CHARACTERS)]
                if page[PAGE_CHARACTERS:]
                else page
            )
            words -= len(head.split())


def dialect_books(corpus: Path, part: str, least: float = THICK) -> Iterator[str]:
    """Find the books in dialect, a third of them for measuring. The n-grams know nearly all."""
    for name in FICTION:
        for book in documents(corpus / f"{name}.txt.xz"):
            own = MEASURING if zlib.crc32(book[:200].encode()) % 3 == 0 else FITTING
            if own == part and len(_DIALECT.findall(book)) >= least * (book.count(" ") + 1):
                yield book.replace("\n", "\n\n")


def _parts(book: str, rng: random.Random) -> Iterator[str]:
    """Cut a book into parts from a paragraph to a chapter, some with their lines broken."""
    paragraphs = [line for line in book.split("\n") if line]
    while paragraphs:
        size = rng.choice((1, 1, 3, 8, 20, 60))
        part, paragraphs = paragraphs[:size], paragraphs[size:]
        yield in_column("\n".join(part), rng) if rng.random() < 0.4 else "\n\n".join(part)


def _respelled(text: str, rng: random.Random) -> str:
    """Respell a text in a dialect that no n-gram has seen, each word always in the same way."""
    rules = [rule.split(">") for rule in (RESPELLINGS[1], *rng.sample(RESPELLINGS, 9))]
    spellings: dict[str, str] = {}

    def respell(match: re.Match[str]) -> str:
        if (word := match[0].lower()) not in spellings:
            spellings[word] = word
            for standard, dialect in rules:
                if len(word) > 2 and rng.random() < 0.6:
                    spellings[word] = re.sub(standard, dialect, spellings[word], count=1)
        return with_case(spellings[word], case_of(match[0]))

    speech = r'["“][^"“”]*["”]' if re.search('["“]', text) and rng.random() < 0.7 else r"(?s).+"
    return re.sub(speech, lambda said: re.sub(r"[A-Za-z]+", respell, said[0]), text)


def manuals(packages: Path, part: str) -> Iterator[tuple[str, list[str]]]:
    """Read each package's pages. HTML is given as the text that a reader would copy from it."""
    for package, pattern in MANUALS[part].items():
        paths = sorted(path for path in (packages / package).rglob(pattern) if path.is_file())
        if not paths:
            raise InputError(f"{packages / package}: unpack Debian's {package} here")
        yield package, [text for path in paths if (text := _text_of(path).replace("\f", "\n"))]


def _text_of(path: Path) -> str:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    if path.suffix != ".html":
        return data.decode("utf-8", "replace")
    blocks = html.fromstring(data).xpath("//p | //pre | //h1 | //h2 | //h3 | //dt")
    texts = (
        block.text_content() if block.tag == "pre" else re.sub(r"\s+", " ", block.text_content())
        for block in blocks
    )
    return "\n\n".join(text.strip() for text in texts)
