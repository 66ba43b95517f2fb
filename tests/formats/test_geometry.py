import math
from dataclasses import replace

import pytest

from ocrspell.document import Box, Word, line_of
from ocrspell.formats.geometry import line_geometry, straight_baseline

# Each word's start, length, and reach above and below the baseline, in type 30 pixels tall.
WORDS = {
    "The": (0, 62, 30, 0),
    "ferry": (80, 92, 30, 8),
    "-": (190, 12, 13, -10),
    "was": (220, 66, 21, 0),
    "gone": (304, 84, 21, 8),
}


def point(along, down, angle):
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return 500 + along * cos + down * sin, 500 - along * sin + down * cos


def turned(angle, texts=WORDS):
    def word(text):
        start, length, above, below = WORDS[text]
        corners = [point(a, d, angle) for a in (start, start + length) for d in (-above, below)]
        xs, ys = zip(*corners, strict=True)
        return Word(text, text, Box(*map(round, (min(xs), min(ys), max(xs), max(ys)))), 1)

    return line_of(map(word, texts))


@pytest.mark.parametrize("page_agrees", [True, False])
@pytest.mark.parametrize("angle", [0, 4, -12, 30, 45, -44, 90, -90, 135, -150])
def test_words_are_found_again_on_their_baseline(angle, page_agrees):
    geometry = line_geometry(turned(angle), angle * page_agrees)
    assert geometry.angle == pytest.approx(angle, abs=0.5)
    assert geometry.ascent == pytest.approx(30, abs=2.5)
    for (x, y, length), (start, true_length, *_) in zip(
        geometry.words, WORDS.values(), strict=True
    ):
        assert math.dist((x, y), point(start, 0, angle)) < 4.5
        assert length == pytest.approx(true_length, abs=7)
    assert math.dist(straight_baseline(geometry), point(0, 0, angle)) < 3


def test_the_shapes_of_letters_do_not_tilt_a_short_line():
    assert line_geometry(turned(0, ["The", "ferry"])).angle == 0
    assert line_geometry(turned(180, ["was", "gone"]), 180).angle == -180


def test_a_lone_word_follows_the_page_unless_it_stands_upright():
    assert line_geometry(turned(7, ["ferry"]), 7).angle == 7
    assert line_geometry(turned(90, ["ferry"]), 0).angle == 90


def test_words_that_run_leftwards_are_not_upside_down():
    words = [replace(word, text="שלום") for word in turned(0, reversed(WORDS)).words]
    assert line_geometry(line_of(words)).angle == 0
    assert abs(line_geometry(turned(180)).angle) == pytest.approx(180, abs=0.5)
