"""Within one region: fragments into rows, and rows into paragraphs."""

from bisect import bisect_left, insort

import numpy as np

from ocrspell.layout.fragments import Fragment

Row = list[Fragment]


def find_rows(fragments: list[Fragment]) -> list[Row]:
    """Top to bottom, each left to right."""
    rows: list[Row] = []
    placed: list[tuple[float, int, Fragment]] = []  # by their middles, with their rows
    tallest = 0.0
    # Long fragments first: they know their line best, and odd marks then cannot mislead a row.
    for fragment in sorted(fragments, key=lambda f: (f.left - f.right) / f.size):
        reach = max(tallest, fragment.size) / 2
        low, high = (bisect_left(placed, (fragment.middle + side,)) for side in (-reach, reach))
        beside = [
            (gap, row)
            for _, row, other in placed[low:high]
            if (gap := _distance(fragment, other)) is not None
        ]
        row = min(beside)[1] if beside else len(rows)
        if not beside:
            rows.append([])
        rows[row].append(fragment)
        if fragment.size <= 1.8 * rows[row][0].size:  # or it is too tall to say where others are
            insort(placed, (fragment.middle, row, fragment), key=lambda entry: entry[0])
            tallest = max(tallest, fragment.size)
    rows.sort(key=lambda row: row[0].middle)
    return [sorted(row, key=lambda fragment: fragment.left) for row in rows]


def _distance(fragment: Fragment, other: Fragment) -> float | None:
    """Along the row, or None if they are not in one."""
    shared = min(other.baseline, fragment.baseline) - max(other.top, fragment.top)
    if shared <= 0.5 * min(other.size, fragment.size):
        return None
    gap = max(other.left - fragment.right, fragment.left - other.right)
    # A dropped capital opens the top line of those beside it.
    return gap + 3 * (other.top - fragment.top) * (fragment.size > 2 * other.size)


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
