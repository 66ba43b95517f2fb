"""Sample right text in the shapes that users give it: snippets, columns, forms and whole pages."""

import random
import re
import string
import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence

from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.text.letters import case_of, with_case

TOPICAL_COST, TOPICAL_SHARE = 10.0, 0.4
# a is a small letter, A a capital, 9 a digit and W a capitalised word.
CODES = (
    "a9 aa9 aaa9 a9a 9a AAA AAAA aA aaA9 a a(a) (a) Aa9 AAa AAAa AAAs aAAA"
    " | aa a-9 WW WW WA W9 W9A aW"
).split()
_SPEECH = re.compile(r'["“](\w[^"“”]*)["”]')
OPENS_LINE = re.compile(r"\n([^\W\d_]{6,})")
WORD = re.compile(r"[^\W\d_]+")


def excerpts(documents: Sequence[str], words: int, rng: random.Random) -> list[str]:
    """Sample so many words, in pieces from one word to a few pages, some in narrow columns."""
    pieces = []
    while words > 0:
        tokens = rng.choice(documents).split(" ")
        size = rng.choice((1, 1, 2, 4, 6, 8, 12, 20, 40, 80, 200, 600))
        size = 2500 if size == 600 and rng.random() < 0.2 else size
        start = rng.randrange(max(len(tokens) - size, 1))
        piece = tokens[start : start + size]
        if rng.random() < 0.3:
            for _ in range(1 + len(piece) // 60):
                piece.insert(rng.randint(0, len(piece)), _not_a_word(tokens, rng))
        if size <= 20 and rng.random() < 0.15 and "I" in tokens:  # the commonest misreading of all
            start = max(
                0, rng.choice([i for i, t in enumerate(tokens) if t == "I"]) - rng.randrange(size)
            )
            piece = tokens[start : start + size + 2]
        text = " ".join(piece)
        if size <= 6 and rng.random() < 0.25:  # a heading or a label
            text = text[:1].upper() + text[1:]
        if size > 20 and len(said := _SPEECH.findall(text)) > 2 and rng.random() < 0.5:
            text = "\n".join(said)  # as subtitles are
        if rng.random() < 0.4:
            text = in_column(text, rng)
        pieces.append(text.upper() if size < 20 and rng.random() < 0.05 else text)
        words -= len(piece)
    return pieces


def in_column(text: str, rng: random.Random) -> str:
    """Break a text's paragraphs into lines, and perhaps some words too, as a printer does."""
    width, hyphenation = rng.randint(35, 80), rng.choice((0, 0, 0.2, 0.6))

    def hyphenated(match: re.Match[str]) -> str:
        word, at = match[1], rng.randint(2, len(match[1]) - 3)
        return f" {word[:at]}-\n{word[at:]}" if rng.random() < hyphenation else match[0]

    lines = (textwrap.fill(paragraph, width) for paragraph in text.split("\n"))
    return "\n\n".join(OPENS_LINE.sub(hyphenated, paragraph) for paragraph in lines)


def long_excerpts(documents: Sequence[str], words: int, rng: random.Random) -> list[str]:
    """Give about so many words, as runs of pages and as forms whose labels repeat in every row."""
    pieces = []
    while words > 0:
        tokens, size = rng.choice(documents).split(" "), rng.choice((60, 300, 1000, 3000, 6000))
        start = rng.randrange(max(len(tokens) - size, 1))
        text = " ".join(tokens[start : start + size])
        labels = [w.capitalize() for w in tokens[start : start + 200] if w.isalpha() and w[4:]]
        if labels and rng.random() < 0.3:
            heads, rows = rng.choices(labels, k=rng.randint(1, 4)), rng.choice((3, 8, 20, 50))
            row = " ".join(f"{head} {{}}" for head in heads)
            text = "\n".join(row.format(*rng.sample(range(3000), 4)) for _ in range(rows))
        else:
            text = _with_coinages(text, rng)
            text = in_column(text, rng) if rng.random() < 0.5 else text
        pieces.append(text)
        words -= text.count(" ") + 1
    return pieces


def _with_coinages(text: str, rng: random.Random) -> str:
    """Turn a few words into names and terms one letter away, such as an author repeats."""
    counts = Counter(word for word in WORD.findall(text) if len(word) > 3)
    nouns = [w for w, n in counts.items() if n > 1 and (w.istitle() or f"the {w} " in text)]
    coined = {}
    for word in rng.sample(nouns, min(len(nouns), rng.choice((0, 1, 2, 4)))):
        at, letter = rng.randrange(len(word)), rng.choice(word.lower() + "aeioudkmprs")
        name = word[:at] + letter + word[at + rng.randint(0, 1) :]
        product = rng.choice((f"{letter.upper()}{word.title()}", f"{word.title()}{at}"))
        coined[word] = rng.choice((with_case(name, case_of(word)), name.capitalize(), product))
    return WORD.sub(lambda match: coined.get(match[0], match[0]), text)


def on_other_topics(documents: Sequence[str], lexicon: Lexicon, rng: random.Random) -> list[str]:
    """Exchange some rare words for words with the same ending that only the frequency list has.

    Held-out text is on the corpus's own topics, so the n-grams know more of it than of most text.
    """
    pools: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for word, entry in lexicon.entries().items():
        if abs(entry.capital - 0.5) < 0.01 and len(word) > 3:
            pools[word[-2:]].append((word, entry.frequency))
    drawn = {
        ending: rng.choices(*zip(*pool, strict=True), k=len(pool)) for ending, pool in pools.items()
    }

    def exchanged(text: str) -> str:
        words = sorted({word for word in WORD.findall(text) if word[3:] and word[-2:] in drawn})
        costs = lexicon.cost[lexicon.find([word.lower() for word in words])]
        others = {
            word: with_case(rng.choice(drawn[word[-2:]]), case_of(word))
            for word, cost in zip(words, costs, strict=True)
            if cost > TOPICAL_COST and rng.random() < TOPICAL_SHARE
        }
        return WORD.sub(lambda match: others.get(match[0], match[0]), text)

    return list(map(exchanged, documents))


def _not_a_word(tokens: Sequence[str], rng: random.Random) -> str:
    """Make up a code, a variable or a product name, which must be left alone."""
    words = [token.capitalize() for token in tokens[:300] if token.isalpha() and len(token) > 3]
    pools = {"a": string.ascii_lowercase, "A": string.ascii_uppercase, "9": string.digits}
    return "".join(
        rng.choice((pools | {"W": words or ["Word"]}).get(c, c)) for c in rng.choice(CODES)
    )
