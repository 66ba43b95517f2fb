import os
from contextlib import suppress
from pathlib import Path

import pytest

from ocrspell import Corrector
from ocrspell.correction.language_model.llama.finding import check_extra, local_default_weights
from ocrspell.correction.loading import open_model
from ocrspell.errors import MissingExtraError

# Tests download nothing. They find what `make thorough` did, though each has a cache of its own.
_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
os.environ.setdefault("HF_HOME", str(_CACHE / "huggingface"))
os.environ["HF_HUB_OFFLINE"] = "1"


@pytest.fixture(scope="session")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def weights(shared_cache, in_a_scratch_folder, monkeypatch):
    """The default weights, which are converted once for all tests."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(shared_cache))
    with suppress(MissingExtraError):
        check_extra()
        if path := local_default_weights():
            return path
    pytest.skip("needs `make thorough`")


@pytest.fixture
def thorough(weights):
    return Corrector(method="thorough")


@pytest.fixture(scope="session")
def lexicon():
    return open_model("en").lexicon
