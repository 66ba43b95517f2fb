"""Where paragraphs start among the lines of one column."""

import numpy as np


def paragraph_starts(
    lefts: np.ndarray, rights: np.ndarray, baselines: np.ndarray, sizes: np.ndarray
) -> np.ndarray:
    """Marks the lines after extra space, after a change of size, or with an indent."""
    starts = np.ones(len(lefts), bool)
    if len(lefts) < 2:
        return starts
    size, pitches = np.minimum(sizes[1:], sizes[:-1]), np.diff(baselines)
    larger = np.maximum(sizes[1:], sizes[:-1])
    usual = np.percentile(pitches / larger, 35) if len(pitches) > 2 else 1.9
    spaced = (pitches > 1.3 * max(usual, 1.4) * larger) & (
        pitches > 1.25 * np.minimum(np.roll(pitches, 1), np.roll(pitches, -1))
    )
    spaced |= pitches > 4.2 * larger
    following = np.append(lefts[2:], lefts[-2])
    indent = lefts[1:] - lefts[:-1]
    ends_short = rights[:-1] < np.maximum(rights[1:], np.roll(rights, 1)[:-1]) - 2 * size
    indented = (indent > 0.9 * size) & (indent < 8 * size) & (lefts[1:] - following > 0.9 * size)
    # A centred line is indented too, but as much on the right.
    indented &= ends_short | (np.abs(rights[:-1] - rights[1:] - indent) > size)
    starts[1:] = spaced | indented | (larger > 1.6 * size)
    return starts
