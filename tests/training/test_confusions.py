from ocrspell.training.corrector.confusions import count_confusions
from ocrspell.training.corrector.pairs import Pair


def test_confusions_span_several_characters():
    found = count_confusions([Pair("tlie rnodel inthe box", "the model in the box")], context=0)
    assert dict(found.pairs) == {("h", "li"): 1, ("m", "rn"): 1, (" ", ""): 1}
