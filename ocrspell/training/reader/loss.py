"""How far a batch of readings is from its transcripts."""

from typing import Any

import torch

SCRIPT_WEIGHT = 0.25


def reader_loss(
    scores: torch.Tensor,
    texts: list[str | None],
    caseless: list[bool],
    scripts: torch.Tensor,
    alphabet: str,
) -> Any:
    """CTC on the rows that have a text, and cross-entropy on each frame's script if it is given."""
    characters, identified = scores[..., : len(alphabet) + 1], scores[..., len(alphabet) + 1 :]
    rows = [i for i, text in enumerate(texts) if text is not None]
    known = [text for text in texts if text is not None]
    loss = 0 * characters.sum()  # so that every weight has a gradient
    if rows:
        loss = ctc_loss(characters[:, rows], known, [caseless[i] for i in rows], alphabet)
    if identified.numel():
        by_frame = identified.permute(1, 2, 0)
        loss = loss + SCRIPT_WEIGHT * torch.nn.functional.nll_loss(
            by_frame, scripts, ignore_index=-1
        )
    return loss


def ctc_loss(scores: torch.Tensor, texts: list[str], caseless: list[bool], alphabet: str) -> Any:
    """CTC loss for each character. Class 0 is the blank."""
    classes = {character: i for i, character in enumerate(alphabet, 1)}
    if any(caseless):
        scores = _fold_case(scores, torch.tensor(caseless), classes)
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


def _fold_case(scores: torch.Tensor, rows: torch.Tensor, classes: dict[str, int]) -> torch.Tensor:
    """In the given rows a capital is credited with its small letter's probability too."""
    pairs = [
        (i, classes[c.lower()]) for c, i in classes.items() if c.isupper() and c.lower() in classes
    ]
    capitals, smalls = (torch.tensor(side) for side in zip(*pairs, strict=True))
    folded = scores[:, rows]
    both = torch.logaddexp(folded[..., capitals], folded[..., smalls])
    scores = scores.clone()
    scores[:, rows] = folded.index_copy(2, capitals, both).index_fill(2, smalls, -60.0)
    return scores
