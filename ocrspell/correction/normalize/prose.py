"""The prose of a section: its accents composed, and its code and markup hidden."""

import re
import unicodedata
from collections.abc import Iterator

from ocrspell.correction.normalize.code import code_spans
from ocrspell.correction.normalize.markup import CODE, markup_spans
from ocrspell.correction.normalize.view import EQUIVALENT, Substitution, View
from ocrspell.correction.text.letters import COMBINING


def prose_of(section: str) -> View:
    """Make the view of a section that does not depend on its language."""
    view = View(section).substituted(Substitution(*span) for span in markup_spans(section))
    # Code is known by the shape of its lines, which colour codes and tags would spoil.
    view = view.substituted(Substitution(*span, CODE) for span in code_spans(view.text))
    return view.substituted(_composed(view.text))


def _composed(text: str) -> Iterator[Substitution]:
    """Compose accents with their letters (NFC). A loose one would look like an error."""
    if not unicodedata.is_normalized("NFC", text):
        for letter in re.finditer(rf"\w[{COMBINING}]+", text):
            if (composed := unicodedata.normalize("NFC", letter[0])) != letter[0]:
                yield Substitution(*letter.span(), composed, EQUIVALENT)
