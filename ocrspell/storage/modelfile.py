"""The one container of every model: a JSON header and raw arrays that can be memory-mapped.

Layout: MAGIC, the CRC-32 of all that follows, the header's length (both 32-bit little-endian),
the header, then each array at a multiple of ALIGNMENT.
"""

import json
import mmap
import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ocrspell.errors import ModelError, describe
from ocrspell.storage.files import PathLike, atomic_output

MAGIC = b"OCRSPELL"
FORMAT_VERSION = 1
ALIGNMENT = 64
SHIPPED = Path(__file__).parent.parent / "models"
Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class ModelFile:
    kind: str  # "corrector", "reader" or "glyphs"
    settings: dict[str, Any]
    arrays: Arrays


def save_model(path: PathLike, model: ModelFile) -> None:
    table, body = {}, bytearray()
    for name, array in model.arrays.items():
        little = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
        table[name] = [little.dtype.str, array.shape, len(body)]
        body += little.tobytes() + bytes(-little.nbytes % ALIGNMENT)
    fields = {"version": FORMAT_VERSION, "kind": model.kind, "settings": model.settings}
    header = json.dumps(fields | {"arrays": table}).encode()
    header += b" " * (-(16 + len(header)) % ALIGNMENT)
    rest = struct.pack("<I", len(header)) + header + body
    with atomic_output(path) as file:
        file.write(MAGIC + struct.pack("<I", zlib.crc32(rest)) + rest)


def load_model(path: PathLike, *kinds: str) -> ModelFile:
    """Open a model of one of the given kinds."""
    try:
        with open(path, "rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise ModelError(f"{path}: not an ocrspell model; `ocrspell train` makes them")
            data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except OSError as error:
        raise ModelError(f"{path}: {describe(error)}") from error
    try:
        checksum, length = struct.unpack_from("<II", data, len(MAGIC))
        header = json.loads(bytes(data[16 : 16 + length]))
        _check_header(path, header, kinds)
        # The installer has checked the shipped files, and reading them whole would slow each start.
        if Path(path).parent != SHIPPED and zlib.crc32(data[12:]) != checksum:
            raise ValueError("checksum")
        arrays = {
            name: np.ndarray(shape, np.dtype(kind), data, 16 + length + offset)
            for name, (kind, shape, offset) in header["arrays"].items()
        }
        return ModelFile(header["kind"], header["settings"], arrays)
    except (ValueError, TypeError, KeyError, struct.error) as error:
        raise ModelError(f"{path}: the model is damaged or cut short; copy it again") from error


def _check_header(path: PathLike, header: dict[str, Any], kinds: tuple[str, ...]) -> None:
    if header["version"] > FORMAT_VERSION:
        raise ModelError(
            f"{path}: made by a newer ocrspell (model format {header['version']}); upgrade ocrspell"
        )
    if header["kind"] not in kinds:
        raise ModelError(
            f"{path}: this is a {header['kind']} model, and a {' or '.join(kinds)} model is needed"
        )


def nest(prefix: str, arrays: Mapping[str, np.ndarray]) -> Arrays:
    return {f"{prefix}/{name}": array for name, array in arrays.items()}


def part(prefix: str, arrays: Mapping[str, np.ndarray]) -> Arrays:
    """The inverse of `nest`."""
    start = prefix + "/"
    return {name.removeprefix(start): a for name, a in arrays.items() if name.startswith(start)}


def pack_text(text: str) -> np.ndarray:
    return np.frombuffer(text.encode(), np.uint8)


def unpack_text(array: np.ndarray) -> str:
    return array.tobytes().decode()
