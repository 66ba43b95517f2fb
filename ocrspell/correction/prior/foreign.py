"""Find passages in another language, by the short common words that give it away."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from ocrspell.correction.text.letters import script_of
from ocrspell.correction.text.tokens import Tokens
from ocrspell.storage.modelfile import Arrays, pack_text, unpack_text

SAMPLE = 10_000  # characters
COMMON_WORDS = 250
MOST_EVIDENCE = 4  # no single word proves a language: it may be a name, or a misreading
# (tokens on each side, evidence needed): a short quotation, and a long passage
WINDOWS = ((3, 7), (15, 12))


class ForeignWords:
    def __init__(self, arrays: Arrays) -> None:
        self.languages = unpack_text(arrays["languages"]).split()
        self._rows = {w: i for i, w in enumerate(unpack_text(arrays["words"]).split(), 1)}
        self._evidence = arrays["evidence"]

    def evidence(self, words: list[str]) -> np.ndarray:
        """For each folded word and language, the log-odds of that language against our own."""
        return self._evidence[[self._rows.get(word, 0) for word in words]]

    def language_of(self, text: str, own_script: str) -> str | None:
        """The code of the language, or the name of the script, that most of the text is in."""
        words = re.findall(r"[^\W\d_]+", text[:SAMPLE].lower())
        if len(words) < 12:
            return None
        script = Counter(script_of(word[0]) for word in words).most_common(1)[0][0]
        if script != own_script:
            return None if script == "POLYTONIC" else f"{script.capitalize()} script"
        totals = self.evidence(words).sum(0)
        return self.languages[totals.argmax()] if totals.max() > 0.4 * len(words) else None


def foreignness(tokens: Tokens, evidence: np.ndarray) -> np.ndarray:
    """For each token, 1 or more where the words around it are in another language."""
    result = np.zeros(len(tokens))
    for language in evidence.T:
        if np.count_nonzero(language > 0):
            near, far = (tokens.around(language, reach) / needed for reach, needed in WINDOWS)
            result = np.maximum(result, np.maximum(near, np.where(near >= 0, far, 0)))
    return result


def build_foreign(own: Mapping[str, float], others: Mapping[str, Mapping[str, float]]) -> Arrays:
    """From each language's word frequencies, commonest word first."""
    tops = (list(frequencies)[:COMMON_WORDS] for frequencies in (own, *others.values()))
    words = sorted({word for top in tops for word in top if len(word) > 1 and word.isalpha()})
    ours = np.array([own.get(word, 0) for word in words]) + 1e-5
    theirs = np.array([[other.get(word, 0) for other in others.values()] for word in words]) + 1e-5
    odds = np.log(theirs / ours[:, None])
    # OCR makes words of two letters out of anything.
    most = np.array([MOST_EVIDENCE - (len(word) == 2) for word in words])[:, None]
    evidence = np.rint(odds.clip(-MOST_EVIDENCE, most))
    return {
        "languages": pack_text(" ".join(others)),
        "words": pack_text(" ".join(words)),
        "evidence": np.vstack((np.zeros(len(others)), evidence)).astype(np.int8),
    }
