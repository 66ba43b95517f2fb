"""Save a PDF as it is, and survive a full disk."""

import io
import warnings
from pathlib import Path
from typing import Any, BinaryIO

import pikepdf

from ocrspell import __version__

PRODUCER = f"ocrspell {__version__}"


def save(pdf: pikepdf.Pdf, target: Path, least_version: str = "") -> None:
    """Save with no stream encoded again, the metadata untouched, and any restrictions in place."""
    with target.open("wb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of faults that the file had before
        output: Any = _DeferredErrors(file)
        pdf.save(
            output,
            stream_decode_level=None if pdf.is_encrypted else pikepdf.StreamDecodeLevel.none,
            fix_metadata_version=False,
            min_version=least_version,
            encryption=pdf.is_encrypted or None,
            deterministic_id=not pdf.is_encrypted,
        )
        if output.error:
            raise output.error


class _DeferredErrors(io.RawIOBase):
    """Keeps a failed write from qpdf, which aborts the process if one comes while it hashes."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.error: OSError | None = None

    def seekable(self) -> bool:
        return True  # pikepdf asks, though it never seeks

    def write(self, data: Any) -> int:
        try:
            if not self.error:
                self._file.write(data)
        except OSError as error:
            self.error = error
        return len(data)
