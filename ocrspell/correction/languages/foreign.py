"""Find passages in another language, by the short common words that give it away."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from ocrspell.correction.text.letters import script_of
from ocrspell.correction.text.token_kinds import is_address
from ocrspell.correction.text.tokens import Tokens
from ocrspell.storage.modelfile import Arrays, pack_text, unpack_text

SAMPLE = 10_000  # characters
# For a hint that a whole text is in another language: its words, the distinct ones that speak for
# that language, and the mean log-odds of a word.
FEWEST_WORDS, FEWEST_WITNESSES, CLEAR_EVIDENCE = 12, 5, 0.4
COMMON_WORDS = 250
MAX_EVIDENCE = 4  # no single word proves a language: it may be a name, or a misreading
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
        if len(chunks := text[:SAMPLE].lower().split()) < FEWEST_WORDS // 2:
            return None
        words = [word for chunk in chunks for word in _plain_words(chunk)]
        if len(words) < FEWEST_WORDS:
            return None
        script = Counter(script_of(word[0]) for word in words).most_common(1)[0][0]
        if script != own_script:
            return None if script == "POLYTONIC" else f"{script.capitalize()} script"
        evidence = self.evidence(words)
        best = int(evidence.sum(0).argmax())
        witnesses = {word for word, odds in zip(words, evidence[:, best], strict=True) if odds > 0}
        clear = evidence[:, best].sum() > CLEAR_EVIDENCE * len(words)
        return self.languages[best] if clear and len(witnesses) >= FEWEST_WITNESSES else None


def _plain_words(chunk: str) -> list[str]:
    """None from an address, a name in code or a number, whose parts are words only by chance."""
    if chunk.isalpha():
        return [chunk]
    plain = not is_address(chunk) and not re.search(r"[\d_=]|\w[./:(\[]\w", chunk)
    return re.findall(r"[^\W\d_]+", chunk) if plain else []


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
    most = np.array([MAX_EVIDENCE - (len(word) == 2) for word in words])[:, None]
    evidence = np.rint(odds.clip(-MAX_EVIDENCE, most))
    return {
        "languages": pack_text(" ".join(others)),
        "words": pack_text(" ".join(words)),
        "evidence": np.vstack((np.zeros(len(others)), evidence)).astype(np.int8),
    }
