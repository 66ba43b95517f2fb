"""Read printed text from images, and correct what OCR gets wrong.

The names in `__all__` are the whole public interface. Each is imported when it is first used, so
correcting text never loads an image library.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

# Unless this is set before its import, onnxruntime stores a device id and reports to Microsoft.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

__version__ = "0.1.0"
__all__ = [
    "Block",
    "Box",
    "Cell",
    "Cell",
    "Check",
    "Corrector",
    "Document",
    "Edit",
    "Line",
    "OcrspellError",
    "Page",
    "Suggestion",
    "Suspect",
    "Word",
    "correct",
    "original_span",
    "read",
]

if TYPE_CHECKING:
    from ocrspell.correction.corrector import Corrector, correct
    from ocrspell.correction.edit import Edit, Suggestion, original_span
    from ocrspell.correction.quality import Check, Suspect
    from ocrspell.document import Block, Box, Cell, Document, Line, Page, Word
    from ocrspell.errors import OcrspellError
    from ocrspell.reading import read

_HOMES = {
    "Corrector": "correction.corrector",
    "correct": "correction.corrector",
    "Edit": "correction.edit",
    "Suggestion": "correction.edit",
    "original_span": "correction.edit",
    "Check": "correction.quality",
    "Suspect": "correction.quality",
    "OcrspellError": "errors",
    "read": "reading",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'ocrspell' has no attribute {name!r}")
    return getattr(import_module(f"ocrspell.{_HOMES.get(name, 'document')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
