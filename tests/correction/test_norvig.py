import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from ocrspell import correct
from ocrspell.correction.lexicon import Entry, build_lexicon
from ocrspell.correction.norvig import matches, ranked

words = st.text("abcd", min_size=1, max_size=6)


@pytest.mark.parametrize(
    ("text", "corrected"),
    [
        ("paTameteT", "parameter"),
        ("5pel1in9", "spelling"),
        ("Speling, SPELING!\r\n", "Spelling, SPELLING!\r\n"),
        ("teh ligeration", "the liberation"),
        ("250g at jsmth@example.org", "250g at jsmth@example.org"),
        ("com-panions and infor-\nmation", "com-panions and infor-\nmation"),
        ("They arc late.", "They arc late."),
    ],
)
def test_word_by_word(text, corrected):
    assert correct(text, method="norvig") == corrected


@given(st.lists(words, min_size=1, max_size=30, unique=True), words)
def test_the_index_finds_what_a_scan_would(known, asked):
    lexicon = build_lexicon({word: Entry(0.5 / rank) for rank, word in enumerate(known, 1)}, "abcd")
    distances = {word: OSA.distance(word, asked) for word in known}
    nearest = [word for word in known if distances[word] == min(*distances.values(), 2)]
    assert [suggestion.word for suggestion in ranked(matches([asked], [lexicon])[0])] == nearest
