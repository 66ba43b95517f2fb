"""A corrector that an earlier release stored keeps what is the user's, and gets our classifier."""

import numpy as np
from helpers import STORED

from ocrspell import Corrector
from ocrspell.correction.model import load_corrector, save_corrector
from ocrspell.storage.modelfile import ModelFile, load_model, save_model

OLD = STORED / "corrector-1.model"


def test_all_but_the_copies_of_ours_survive_and_can_be_saved_again():
    save_corrector("new.model", load_corrector(OLD))
    old, new = (load_model(path, "corrector").arrays for path in (OLD, "new.model"))
    theirs = [a for name, a in old.items() if "decider" not in name and "foreign" not in name]
    assert sorted(a.tobytes() for a in theirs if a.size) == sorted(
        a.tobytes() for a in new.values() if a.size
    )
    assert Corrector(model="new.model").correct("rnahoturi") == "mahoturi"


def test_its_own_classifier_is_no_longer_used():
    file = load_model(OLD, "corrector")
    blank = {name: np.zeros_like(a) for name, a in file.arrays.items() if "decider" in name}
    assert blank
    save_model("blank.model", ModelFile(file.kind, file.settings, file.arrays | blank))
    assert Corrector(model="blank.model").correct("rnahoturi") == "mahoturi"
