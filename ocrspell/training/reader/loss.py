"""How far a batch of readings is from its transcripts."""

from typing import Any

import torch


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
