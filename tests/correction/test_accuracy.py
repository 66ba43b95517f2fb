"""A regression test of each method as a whole: errors removed and right words broken.

The text and its damage are independent of the training data and of the training's noise model.
When a method gets better, raise its floor.
"""

import random
import re
import textwrap
from pathlib import Path

import pytest

from ocrspell import Corrector
from ocrspell.evaluation import Tally

PARAGRAPHS = (Path(__file__).parent / "corpus.txt").read_text("utf-8").strip().split("\n\n")
CONFUSIONS = [
    pair.split(">")
    for pair in "e>c e>o h>b h>li m>rn m>in n>u u>n i>l i>1 l>1 l>i o>0 s>a t>l t>f r>v a>s c>e"
    " d>cl w>vv y>v f>t b>h n>ri g>s".split()
]
DAMAGED_WORDS = 0.12
# (method, paragraphs): the least word errors removed, in percent, and the most right words broken
FLOORS = {("context", 6): (91.5, 0), ("norvig", 6): (33.5, 0), ("thorough", 2): (92, 0)}


def misread(text, rng):
    def damage(match):
        word = match[0]
        if rng.random() > DAMAGED_WORDS:
            return word
        kind, at = rng.random(), rng.randrange(len(word))
        if kind < 0.08 and len(word) > 6:
            return f"{word[:3]} {word[3:]}"
        if kind < 0.14 and word.endswith(" "):
            return word.rstrip()
        if kind < 0.2 and len(word) > 4:
            return word[:at] + word[at + 1 :]
        for _ in range(1 + (kind > 0.8)):
            if possible := [pair for pair in CONFUSIONS if pair[0] in word]:
                word = word.replace(*rng.choice(possible), 1)
        return word

    return re.sub("[A-Za-z]+ ?", damage, text)


@pytest.mark.parametrize(("method", "paragraphs"), FLOORS)
def test_no_method_removes_fewer_errors_or_breaks_more_words(request, method, paragraphs):
    if method == "thorough":
        request.getfixturevalue("weights")
    corrector, rng, tally = Corrector("en", method=method), random.Random(0), Tally()
    for truth in PARAGRAPHS[:paragraphs]:
        for _ in range(1 if method == "thorough" else 5):
            read = textwrap.fill(misread(truth, rng), 60)
            tally.add(corrector.correct(read), truth, read)
    figures = tally.figures(with_before=True)
    least_removed, most_broken = FLOORS[method, paragraphs]
    assert figures["word_errors_removed"] >= least_removed
    assert figures["broken"] <= most_broken


def test_the_clean_text_is_left_as_it_is(corrector):
    assert [edit for text in PARAGRAPHS for edit in corrector.edits(text)] == []
