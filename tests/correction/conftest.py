import pytest

from ocrspell import Corrector
from ocrspell.correction.language_model.llama.cache import check_extra, default_weights
from ocrspell.correction.loading import open_model
from ocrspell.errors import MissingExtraError


@pytest.fixture(scope="session")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def weights(shared_cache, in_a_scratch_folder, monkeypatch):
    """The default weights, which are converted once for all tests."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(shared_cache))
    try:
        check_extra()
        return default_weights()
    except MissingExtraError:
        pytest.skip("needs `make thorough`")


@pytest.fixture
def thorough(weights):
    return Corrector(method="thorough")


@pytest.fixture(scope="session")
def lexicon():
    return open_model("en").lexicon
