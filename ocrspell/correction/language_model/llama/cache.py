"""Convert a model's weights once, into a folder of the user's cache."""

import atexit
import hashlib
import json
import shutil
import tempfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_cache_path

from ocrspell.correction.language_model.llama.finding import GGUF_SIGNATURE, model_files
from ocrspell.correction.language_model.llama.layout import (
    ABOUT_FILE,
    GRAPH_FILE,
    VERSION,
    WEIGHTS_FILE,
)
from ocrspell.errors import InputError, ModelError, describe
from ocrspell.storage.files import atomic_output
from ocrspell.storage.modelfile import SHIPPED, Arrays, load_model

if TYPE_CHECKING:
    from ocrspell.correction.language_model.llama.weights import Weights

CHECKSUM_FILE = "checksum"
ADAPTER_KIND, ADAPTER = "tuning", SHIPPED / "thorough-tuning.model"


def converted(path: Path) -> Path:
    """The folder of the converted model. Of several processes, one converts and the others wait.

    The packaged weights of the first release get the shipped adapter, which fits no others.
    """
    from filelock import FileLock

    name, adapter = digest(path), None
    if (shipped := load_model(ADAPTER, ADAPTER_KIND)).settings["weights"] == name:
        name, adapter = f"{name}-{zlib.crc32(ADAPTER.read_bytes()):08x}", shipped.arrays
    folder = user_cache_path("ocrspell") / f"llama-{VERSION}-{name}"
    if _is_whole(folder):
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if not _is_whole(folder):
                _convert(path, adapter, folder)
    except (OSError, InputError):  # with no place to keep it, it is converted again next time
        folder = Path(tempfile.mkdtemp(prefix="ocrspell-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        _convert(path, adapter, folder)
    return folder


def digest(path: Path) -> str:
    """Identify a GGUF file, or a folder in the Hub's format, by its contents."""
    found = hashlib.sha256()
    try:
        for name in model_files(path):
            with open(name, "rb") as file:
                file.seek(len(GGUF_SIGNATURE))  # as for the digest that the adapter holds
                hashlib.file_digest(file, lambda: found)
    except OSError as error:
        raise ModelError(f"{error.filename or path}: {describe(error)}") from error
    return found.hexdigest()[:20]


def open_weights(path: Path, adapter: Arrays | None = None) -> "Weights":
    if path.is_dir():
        from ocrspell.correction.language_model.llama.hub_folder import FolderWeights

        return FolderWeights(path, adapter)
    from ocrspell.correction.language_model.llama.gguf_file import GgufWeights

    return GgufWeights(path, adapter)


def _checksum(folder: Path) -> bytes:
    checksum = 0
    for name in (GRAPH_FILE, WEIGHTS_FILE, ABOUT_FILE):
        with open(folder / name, "rb") as file:
            while block := file.read(1 << 20):
                checksum = zlib.crc32(block, checksum)
    return b"%08x" % checksum


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / CHECKSUM_FILE).read_bytes() == _checksum(folder)
    except OSError:
        return False


def _convert(path: Path, adapter: Arrays | None, folder: Path) -> None:
    from ocrspell.correction.language_model.llama.graph import write_graph
    from ocrspell.correction.language_model.llama.weights import damaged

    weights = open_weights(path, adapter)
    with atomic_output(folder / WEIGHTS_FILE) as file:
        try:
            graph = write_graph(weights, file)
        except ValueError as error:  # tensors that do not fit together
            raise damaged(path) from error
    vocabulary = weights.vocabulary
    about = {
        "tuned": adapter is not None,
        "shape": weights.shape._asdict(),
        "frequencies": weights.frequencies.tolist(),
        "vocabulary": vocabulary._asdict() | {"pieces": [p.hex() for p in vocabulary.pieces]},
    }
    for name, content in ((GRAPH_FILE, graph), (ABOUT_FILE, json.dumps(about).encode())):
        with atomic_output(folder / name) as file:
            file.write(content)
    with atomic_output(folder / CHECKSUM_FILE) as file:
        file.write(_checksum(folder))
