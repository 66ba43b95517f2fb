"""Tell the corrector what the engine saw: how well a change fits the pixels, or how sure it was."""

from collections.abc import Sequence

import numpy as np

from ocrspell.common.arrays import logit, sigmoid
from ocrspell.common.strings import shared_ends
from ocrspell.correction.boxed.confidences import confidence_evidence
from ocrspell.correction.boxed.wordedits import WordText
from ocrspell.correction.selection import Evidence, Proposal
from ocrspell.correction.text.letters import script_of
from ocrspell.recognition.decoding import likelihood
from ocrspell.recognition.engines import Frames, RecognizedWord
from ocrspell.recognition.long_s import are_old_variants
from ocrspell.recognition.zeros import CODE

# The log-odds of a change, from those of the text alone and from its fit to the pixels.
TEXT_WEIGHT, FIT_WEIGHT, SHIFT = 0.6, 0.45, 2.3
WORST_FIT = -20.0
MISPRINT = 0.7  # a non-word this surely a common word is mended even if it is printed so
SHORT_PHRASE = 5  # words


def evidence_of(words: Sequence[RecognizedWord], laid: WordText) -> Evidence:
    if not words or words[0].frames is None:
        return confidence_evidence([word.confidence for word in words], laid)

    old_spelling = any(word.frames and word.frames.long_s for word in words)

    def weigh(proposal: Proposal) -> float:
        if not proposal.replacement:
            return min(proposal.probability, _seen(proposal, _blank_fit(proposal, words, laid)))
        fit, original = pixel_fit(proposal, words, laid), laid.text[proposal.start : proposal.end]
        in_code = CODE.match(words[laid.words_under(proposal.start, proposal.end)[0]].text)
        if (in_code and original.replace("O", "0") == proposal.replacement) or (
            old_spelling and are_old_variants(original, proposal.replacement)
        ):
            return min(proposal.probability, float(sigmoid(fit)))  # only the print can tell
        seen = _seen(proposal, fit)
        # A line cut from a page may begin with the second half of a word.
        running_text = len(words) > SHORT_PHRASE or laid.text.endswith("-")
        half = proposal.start == 0 and laid.text[0].islower() and running_text
        # Older Greek parts its words otherwise than the modern lexicon does.
        older = " " in original + proposal.replacement and script_of(original[0]) == "GREEK"
        # A name may be printed so, but none has digits in it.
        is_typo = proposal.probability > MISPRINT and _is_one_edit(original, proposal.replacement)
        sure = is_typo or any(map(str.isdigit, original))
        misprint = proposal.non_word and sure and not (half or older or old_spelling)
        return max(seen, proposal.probability) if misprint else seen

    return weigh


def _is_one_edit(word: str, other: str) -> bool:
    """Whether they differ in one place: by a letter, by two for one, or by two that are swapped."""
    start, end = shared_ends(word, other)
    old, new = word[start : len(word) - end], other[start : len(other) - end]
    return len(old) + len(new) <= 3 or (len(old) == 2 and old == new[::-1])


def _seen(proposal: Proposal, fit: float) -> float:
    return float(sigmoid(TEXT_WEIGHT * logit(proposal.probability) + FIT_WEIGHT * fit + SHIFT))


def _blank_fit(proposal: Proposal, words: Sequence[RecognizedWord], laid: WordText) -> float:
    """Give the log-likelihood ratio, under CTC, of nothing against the speck that was read."""
    place = proposal.start + (laid.text[proposal.start] == " ")
    speck = words[laid.words_under(place, place + 1)[0]]
    if not speck.frames or speck.text not in speck.frames.classes:
        return WORST_FIT
    scores, read = speck.frames.word.astype(np.float32), [speck.frames.classes[speck.text]]
    return max(float(scores[:, 0].sum()) - likelihood(scores, read), WORST_FIT)


def pixel_fit(proposal: Proposal, words: Sequence[RecognizedWord], laid: WordText) -> float:
    """Give the log-likelihood ratio, under CTC, of the changed words against those read."""
    under = laid.words_under(proposal.start, proposal.end)
    frames = [own for i in under if (own := words[i].frames)]
    start, end, classes = laid.starts[under[0]], laid.ends[under[-1]], frames[0].classes
    changed = (
        laid.text[start : proposal.start] + proposal.replacement + laid.text[proposal.end : end]
    )
    # A network cannot speak for a letter that it lacks, nor for a word that another one read.
    if not set(changed) <= {*classes, "\n"} or any(own.classes != classes for own in frames):
        return WORST_FIT / 4
    scores = np.concatenate(
        [part for f in frames for part in (f.word, _gap(f))][:-1], dtype=np.float32
    )
    new, old = (
        likelihood(scores, [classes[c] for c in " ".join(text.split())])
        for text in (changed, laid.text[start:end])
    )
    return max(new - old, WORST_FIT)


def _gap(frames: Frames) -> np.ndarray:
    if frames.gap is not None:
        return frames.gap
    certain_space = np.full((1, frames.word.shape[1]), WORST_FIT, np.float32)
    certain_space[0, frames.classes[" "]] = 0
    return certain_space
