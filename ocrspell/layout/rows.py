"""Within one region: fragments into rows, and rows into paragraphs."""

import numpy as np

from ocrspell.layout.fragments import Fragment

Row = list[Fragment]


def find_rows(fragments: list[Fragment]) -> list[Row]:
    """Top to bottom, each left to right."""
    rows: list[Row] = []
    # Long fragments first: they know their line best, and odd marks then cannot mislead a row.
    ordered = sorted(fragments, key=lambda f: (f.left - f.right) / f.size)
    tops, baselines, lefts, rights, owners = np.zeros((5, len(ordered)))
    for n, fragment in enumerate(ordered):
        sizes = baselines[:n] - tops[:n]
        shared = np.minimum(baselines[:n], fragment.baseline) - np.maximum(tops[:n], fragment.top)
        beside = np.flatnonzero(shared > 0.5 * np.minimum(sizes, fragment.size))
        gaps = np.maximum(lefts[beside] - fragment.right, fragment.left - rights[beside])
        if len(beside) and fragment.size > 2 * sizes[beside].min():
            gaps += 3 * (tops[beside] - fragment.top)  # a dropped capital opens the top line
        if len(beside):
            owners[n] = owners[beside[gaps.argmin()]]
            rows[int(owners[n])].append(fragment)
        else:
            owners[n] = len(rows)
            rows.append([fragment])
        tops[n], baselines[n], lefts[n], rights[n] = (
            fragment.top,
            fragment.baseline,
            fragment.left,
            fragment.right,
        )
        if len(beside) and fragment.size > 1.8 * rows[int(owners[n])][0].size:
            tops[n] = baselines[n] = -1  # too tall to say which row anything else is in
    rows.sort(key=lambda row: row[0].middle)
    return [sorted(row, key=lambda fragment: fragment.left) for row in rows]


def main_fragment(row: Row) -> Fragment:
    return max(row, key=lambda fragment: (fragment.right - fragment.left) / fragment.size)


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
