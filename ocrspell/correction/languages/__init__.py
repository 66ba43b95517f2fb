"""Languages: their codes, their identification, and their conventions of spelling."""

from ocrspell.correction.languages.codes import (  # noqa: F401
    LANGUAGES,
    language_code,
    shipped_path,
)
