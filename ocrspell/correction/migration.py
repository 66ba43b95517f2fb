"""Open the corrector files of earlier releases."""

import re
from dataclasses import replace

from ocrspell.storage.modelfile import ModelFile

REVISION = 2
# Revision 1 also held copies of our classifiers, foreign words and jargon. Today's replace them.
_OURS = r"\w+/decider/|foreign/|jargon$"
_RENAMED = {"lookalikes/": "scan/", "/channel/slip": "/costs/confusion", "/channel/": "/costs/"}


def migrated(file: ModelFile) -> ModelFile:
    """Bring a file to today's revision, with all of its lexicon, n-grams and confusions."""
    if file.settings.get("revision", 1) >= REVISION:
        return file
    arrays = {_renamed(name): a for name, a in file.arrays.items() if not re.match(_OURS, name)}
    return replace(file, settings=file.settings | {"revision": REVISION}, arrays=arrays)


def _renamed(name: str) -> str:
    for old, new in _RENAMED.items():
        name = name.replace(old, new)
    return name
