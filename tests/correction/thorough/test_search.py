"""The steps of the beam search."""

import math
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("gguf")
pytest.importorskip("numba")

from ocrspell.correction.language_model.llama.network import Network
from ocrspell.correction.lexicon import Entry
from ocrspell.correction.loading import open_model
from ocrspell.correction.normalize.typography import normalize_typography
from ocrspell.correction.text.line_breaks import with_layout
from ocrspell.correction.thorough import decoder
from ocrspell.correction.thorough.alignment import DAMAGED, confusion_cost
from ocrspell.correction.thorough.confusions import ConfusionTables, points_of
from ocrspell.correction.thorough.constraints import untouchable
from ocrspell.correction.thorough.dictionary import WordList
from ocrspell.correction.thorough.window import SIZE, Replacement, windows


@cache
def english_confusions():
    return ConfusionTables(open_model("en").errors["ocr"].counts)


@pytest.mark.parametrize(
    "source, expected",
    [
        ("the con-\r\n  struction of a well-\nknown", "the construction of a well-known"),
        ("“ﬁne” ; it’s ſo", '"fine"; it\'s so'),
        ("a\nb\n\nc\td     e  f", "a\nb\fc\td\te f"),
        ("cafe\u0301 \udc80", "café \ufffd"),
    ],
)
def test_plain_text_hides_typography(lexicon, source, expected):
    assert normalize_typography(source, lexicon).text == expected


@pytest.mark.parametrize(
    "source, old, new, expected",
    [
        ("the con-\nstrnction of", "constrnction", "construction", "the con-\nstruction of"),
        ("at\ntrscted us", "at\ntrscted", "attracted", "at-\ntracted us"),
        ("ſhe ſweerens it", "sweerens", "sweetens", "ſhe ſweetens it"),
        ("I dou’t", "dou't", "don't", "I don’t"),
    ],
)
def test_a_change_is_written_in_the_source_s_own_way(lexicon, source, old, new, expected):
    plain = normalize_typography(source, lexicon)
    at = plain.text.index(old)
    start, end, replacement = plain.restored(at, at + len(old), new)
    assert source[:start] + with_layout(source[start:end], replacement) + source[end:] == expected


def test_known_confusions_are_cheap():
    confusions = english_confusions()
    assert confusions.cost("modern", "modern") == 0
    assert confusions.cost("the", "tbe") < confusions.cost("the", "tze")
    assert confusions.cost("make", "rnake") < confusions.cost("make", "xzake") / 2
    assert confusions.cost("clear", "dear") < confusions.cost("stear", "dear") / 2
    assert 0 < confusions.cost("cafe", "cafè") < confusions.cost("cafe", "cafж")


@pytest.mark.parametrize("meant, read", [("1s", "Is"), ("6d", "fid"), ("0d", "Od")])
def test_a_digit_is_likelier_than_another_to_be_read_as_its_twin(meant, read):
    cost = english_confusions().cost
    assert cost(meant, read) + 3 < cost("4" + meant[1:], read)


def test_small_capitals_may_be_read_in_either_case():
    confusions = english_confusions()
    assert confusions.cost("MOURNING", "MouRNING") < confusions.cost("MOURNING", "MOXRNING")


@given(st.text("mrnil e.", max_size=6), st.text("mrnil e.", max_size=6))
def test_the_cost_is_that_of_the_cheapest_alignment(meant, read):
    single, split, merge, _, codes, _ = english_confusions().tables
    m, r = (codes[[ord(c) for c in text]].tolist() for text in (meant, read))

    @cache
    def rest(i, j):
        ways = [0] if (i, j) == (len(m), len(r)) else []
        for a, b in ((1, 0), (0, 1), (1, 1), (1, 2), (2, 1)):
            if i + a <= len(m) and j + b <= len(r):
                x, y = m[i : i + a] or [0], r[j : j + b] or [0]
                table = {(1, 2): split, (2, 1): merge}.get((a, b), single[0])
                ways.append(int(table[x[0], *y, *x[1:]]) * (x != y) + rest(i + a, j + b))
        return min(ways)

    found = confusion_cost(points_of(meant), points_of(read), 0, english_confusions().tables)
    assert found == rest(0, 0) + DAMAGED * (meant != read)


def test_a_confusion_is_cheaper_where_other_words_have_it():
    confusions, text = english_confusions(), "very every yes by " * 10
    once = confusions.adapted(Counter({("very", "ver%"): 1}), text)
    often = confusions.adapted(Counter([("very", "ver%"), ("yes", "%es"), ("by", "b%")]), text)
    assert often.cost("may", "ma%") + 3 < once.cost("may", "ma%") == confusions.cost("may", "ma%")


@given(st.sets(st.text("abé", min_size=1, max_size=4), max_size=12).map(sorted))
def test_a_trie_holds_its_words_and_knows_the_cheapest_below_each_node(words):
    lexicon, trie = WordList.of({word: Entry(math.exp(-i)) for i, word in enumerate(words)})

    def below(node, prefix):
        found = {prefix: trie.words[node]} if trie.words[node] >= 0 else {}
        for child in range(*trie.first_child[node : node + 2]):
            found |= below(child, prefix + chr(trie.letters[child]))
        assert not found or trie.least[node] == trie.costs[:, [*found.values()]].min()
        return found

    assert below(0, "") == dict(zip(words, lexicon.find(words), strict=True))


@pytest.mark.parametrize("read", ["one tvvo three " * 700, "x" * 3 * SIZE, " ", "a"])
def test_windows_share_out_the_text_and_its_changes(read):
    changes = [
        Replacement(at, at + 4, "two") for at in range(len(read)) if read.startswith("tvvo", at)
    ]
    parts = list(windows(read, np.zeros(len(read), bool), changes, changes))
    assert "".join(part.read[part.own.start : part.own.stop] for part in parts) == read
    assert [c.start + part.offset for part in parts for c in part.proposed] == [
        c.start for c in changes
    ]
    assert all(len(part.read) < 1.2 * SIZE and "tvvo" not in part.draft for part in parts)


def test_a_path_costs_what_reading_the_changed_text_would_show(monkeypatch):
    from .tiny import tiny_model

    monkeypatch.setattr(decoder, "CALL", 7)  # so that the cache and the window are both used
    monkeypatch.setattr(decoder, "CONTEXT", 12)
    network = Network(tiny_model(Path("tiny.gguf")))
    draft = decoder.Decoder(network, network.tokenizer.encode(" in the café a cat sat on the mat"))
    opening = len(network.opening)
    starts = [(opening, [70, 71]), (20, [72]), (20, [72, 73]), (9, [])]
    first = draft.follow([(draft.before(fork), tokens) for fork, tokens in starts])
    later = draft.follow([(states[-1], [74, 75]) for states in first[:3]])
    assert first[3] == []
    for (fork, tokens), begun, states in zip(starts, first, later, strict=False):
        whole = decoder.Decoder(network, [*draft.tokens[opening:fork], *tokens, 74, 75, 76])
        costs = [begun[-1].cost_of(74), states[0].cost_of(75), states[1].cost_of(76)]
        assert costs == pytest.approx(whole.costs[-3:], abs=0.13)


@pytest.mark.parametrize(
    "text, kept",
    [
        ("in 1893 he paid £5 or 3.5 and 6d for 1 of", "1893£53.56d"),
        ("| a | b |\nsalt & pepper", "|||&"),
        ("list:\n* one\nb) two", "*b)"),
    ],
)
def test_numbers_and_layout_are_untouchable(text, kept):
    (window,) = windows(text, np.zeros(len(text), bool), [], [])
    assert "".join(np.array(list(window.read))[untouchable(window)]).strip() == kept
