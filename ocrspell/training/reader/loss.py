"""How far a batch of readings is from its transcripts."""

from collections.abc import Callable
from typing import Any

import torch

SCRIPT_WEIGHT = 0.25
# What a transcript may leave unsaid about the print.
FOLDS: dict[str, Callable[[str], str]] = {
    "case": str.upper,
    "long s": lambda c: c.replace("ſ", "s"),
}


def reader_loss(
    scores: torch.Tensor,
    texts: list[str | None],
    folds: list[str],
    scripts: torch.Tensor,
    alphabet: str,
) -> Any:
    """CTC on the rows that have a text, and cross-entropy on each frame's script if it is given."""
    characters, identified = scores[..., : len(alphabet) + 1], scores[..., len(alphabet) + 1 :]
    rows = [i for i, text in enumerate(texts) if text is not None]
    known = [text for text in texts if text is not None]
    loss = 0 * characters.sum()  # so that every weight has a gradient
    if rows:
        loss = ctc_loss(characters[:, rows], known, [folds[i] for i in rows], alphabet)
    if identified.numel():
        by_frame = identified.permute(1, 2, 0)
        loss = loss + SCRIPT_WEIGHT * torch.nn.functional.nll_loss(
            by_frame, scripts, ignore_index=-1
        )
    return loss


def ctc_loss(scores: torch.Tensor, texts: list[str], folds: list[str], alphabet: str) -> Any:
    """CTC loss for each character. Class 0 is the blank."""
    classes = {character: i for i, character in enumerate(alphabet, 1)}
    for fold in set(folds) - {""}:
        scores = _folded(scores, torch.tensor([own == fold for own in folds]), classes, FOLDS[fold])
    targets = torch.tensor([classes[c] for text in texts for c in text], dtype=torch.long)
    frames, lengths = [len(scores)] * len(texts), [len(text) for text in texts]
    total = torch.nn.functional.ctc_loss(
        scores,
        targets,
        frames,
        lengths,
        reduction="sum",
        zero_infinity=True,  # type: ignore[arg-type]
    )
    return total / (sum(lengths) + len(texts))


def _folded(
    scores: torch.Tensor, rows: torch.Tensor, classes: dict[str, int], fold: Callable[[str], str]
) -> torch.Tensor:
    """In the given rows, each letter's probability goes to the letter that it is transcribed as."""
    pairs = {classes[fold(c)]: i for c, i in reversed(classes.items()) if c != fold(c) in classes}
    if not pairs:
        return scores
    written, printed = torch.tensor(list(pairs)), torch.tensor(list(pairs.values()))
    folded = scores[:, rows]
    both = torch.logaddexp(folded[..., written], folded[..., printed])
    scores = scores.clone()
    scores[:, rows] = folded.index_copy(2, written, both).index_fill(2, printed, -60.0)
    return scores
