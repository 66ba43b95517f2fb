"""The steps before the decider."""

from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrspell.correction.loading import open_model
from ocrspell.correction.methods.thorough import passes
from ocrspell.correction.methods.thorough.limits import is_respelling, untouchable
from ocrspell.correction.methods.thorough.llama.network import Network
from ocrspell.correction.methods.thorough.plain import plain_text
from ocrspell.correction.methods.thorough.similar import SimilarWords
from ocrspell.correction.methods.thorough.slips import Slips
from ocrspell.correction.methods.thorough.stretch import SIZE, Change, applied, stretches


@cache
def english_slips():
    return Slips(open_model("en").errors["ocr"].confusions)


def cost(slips, meant, read):
    return slips.costs([meant], f" {read}", np.array([1]), np.array([1 + len(read)]))[0]


def stretch_of(read, *drafted):
    (stretch,) = stretches(read, np.zeros(len(read), bool), list(drafted), list(drafted))
    return stretch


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
    assert plain_text(source, lexicon).text == expected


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
    plain = plain_text(source, lexicon)
    at = plain.text.index(old)
    start, end, replacement = plain.written(source, at, at + len(old), new)
    assert source[:start] + replacement + source[end:] == expected


def test_known_slips_are_cheap():
    slips = english_slips()
    assert cost(slips, "modern", "modern") == 0
    assert cost(slips, "the", "tbe") < cost(slips, "the", "tze")
    assert cost(slips, "make", "rnake") < cost(slips, "make", "xzake") / 2
    assert cost(slips, "clear", "dear") < cost(slips, "stear", "dear") / 2
    assert 0 < cost(slips, "cafe", "cafè") < cost(slips, "cafe", "cafж")


@given(st.lists(st.tuples(*[st.text("mrnil e.", max_size=7)] * 2), min_size=1, max_size=6))
def test_pairs_cost_together_what_they_cost_alone(pairs):
    slips, text = english_slips(), "#" + "".join(read for _, read in pairs)
    ends = 1 + np.cumsum([len(read) for _, read in pairs])
    together = slips.costs([meant for meant, _ in pairs], text, np.append(1, ends[:-1]), ends)
    assert together.tolist() == [cost(slips, *pair) for pair in pairs]


def test_a_slip_is_cheaper_where_other_words_have_it():
    slips, text = english_slips(), "very every yes by " * 10
    once = slips.adapted(Counter({("very", "ver%"): 1}), text)
    often = slips.adapted(Counter([("very", "ver%"), ("yes", "%es"), ("by", "b%")]), text)
    assert cost(often, "may", "ma%") + 3 < cost(once, "may", "ma%") == cost(slips, "may", "ma%")


def test_similar_words_are_found_among_many(lexicon):
    numbers = np.argsort(lexicon.cost)[6:30_000]
    index = SimilarWords(dict(zip(lexicon.spell(numbers), lexicon.cost[numbers], strict=True)))
    wanted = {"riiaintaiiicd": "maintained", "deti jit": "deficit", "gcbsions": "sessions"}
    found = index.find([*wanted, "x" * 60], 36)
    assert all(word in found[string] for string, word in wanted.items())
    assert found["x" * 60] == [] == SimilarWords({}).find(["word"], 4)["word"]


@pytest.mark.parametrize("read", ["one tvvo three " * 700, "x" * 3 * SIZE, " ", "a"])
def test_stretches_share_out_the_text_and_its_changes(read):
    changes = [Change(at, at + 4, "two") for at in range(len(read)) if read.startswith("tvvo", at)]
    parts = list(stretches(read, np.zeros(len(read), bool), changes, changes))
    assert "".join(part.read[part.own.start : part.own.stop] for part in parts) == read
    assert [c.start + part.offset for part in parts for c in part.proposed] == [
        c.start for c in changes
    ]
    assert all(len(part.read) < 1.2 * SIZE and "tvvo" not in part.draft for part in parts)


@pytest.mark.parametrize(
    "text, kept",
    [
        ("in 1893 he paid £5 or 3.5 and 6d for 1 of", "1893£53.56d"),
        ("| a | b |\nsalt & pepper", "|||&"),
        ("list:\n* one\nb) two", "*b)"),
    ],
)
def test_numbers_and_layout_are_untouchable(text, kept):
    stretch = stretch_of(text)
    assert "".join(np.array(list(stretch.read))[untouchable(stretch)]).strip() == kept


def test_spellings_of_other_times_and_lands_are_told_from_slips():
    respelt = "honour:honor shewed:showed connexion:connection centre:center enquire:inquire"
    slipped = "modem:modern tho:the four:for hero:here lather:father"
    assert all(is_respelling(*pair.split(":")) for pair in respelt.split())
    assert not any(is_respelling(*pair.split(":")) for pair in slipped.split())


def test_a_detour_gains_what_reading_the_changed_text_would_show(monkeypatch):
    pytest.importorskip("gguf")
    from .tiny import tiny_model

    monkeypatch.setattr(passes, "CALL", 7)  # so that the cache and the window are both used
    monkeypatch.setattr(passes, "CONTEXT", 12)
    network = Network(tiny_model(Path("tiny.gguf")))
    stretch = stretch_of("in tbe café a cat | sat on tlie mat and thin", Change(3, 6, "the"))
    draft = passes.Passes(network, stretch)
    changes = [Change(4, 7, "toe"), Change(4, 7, "tbe"), Change(19, 21, ""), Change(28, 32, "the")]
    changes += [Change(41, 45, "then"), Change(4, 7, "the")]
    detours = [draft.detour(stretch.swap(change)) for change in changes]
    for change, (first, stop, new), gains in zip(
        changes, detours, draft.gains(detours), strict=True
    ):
        start, end, text = stretch.swap(change)
        whole = passes.Passes(
            network, stretch_of(applied(stretch.draft, [Change(start, end, text)]))
        )
        expected = draft.costs[: stop + passes.ONWARD].sum()
        expected -= whole.costs[: first + len(new) + passes.ONWARD].sum()
        assert gains[-1] == pytest.approx(expected, abs=0.3), change
