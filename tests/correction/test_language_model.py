import numpy as np
import pytest

from ocrspell.correction.language_model.ngram import build_ngrams
from ocrspell.correction.language_model.xor_filter import build_table, extend_hash, look_up
from ocrspell.correction.lexicon import Entry, build_lexicon
from ocrspell.correction.text.symbols import FIRST_WORD, UNKNOWN


def test_a_table_holds_its_keys_and_few_others():
    keys = extend_hash(np.zeros(1, np.uint64), np.arange(20_000))
    values = np.arange(10_000) % 64
    cells = build_table(keys[:10_000], values, np.uint16)
    present, found = look_up(cells, keys[:10_000], 6)
    assert len(present) == 10_000
    assert (found == values).all()
    assert len(look_up(cells, keys[10_000:], 6)[0]) < 50


def test_a_lexicon_spells_what_it_finds():
    words = ["a", "an", "ant", "tan", "nab"]
    lexicon = build_lexicon(dict.fromkeys(words, Entry(0.1)), "antb")
    numbers = lexicon.find([*words, "na", "ants", ""])
    assert lexicon.spell(numbers[:5]) == words
    assert sorted(numbers) == [UNKNOWN] * 3 + list(range(FIRST_WORD, FIRST_WORD + 5))


@pytest.mark.parametrize("context", [(0, 1), (1, 1), (4, 4)])
@pytest.mark.parametrize("kneser_ney", [False, True])
def test_ngram_probabilities_sum_to_one(context, kneser_ney):
    sequence = np.random.default_rng(0).choice(4, 500, p=(0.6, 0.3, 0.07, 0.03))
    model = build_ngrams(sequence, np.full(5, 0.2), (2, 3), kneser_ney)
    costs = [model.score(np.array([*context, symbol]))[0][-1] for symbol in range(5)]
    assert np.exp(-np.array(costs)).sum() == pytest.approx(1, abs=0.12)
