"""Connected components of a mask. scipy has them, but importing it costs more than a page does."""

import numpy as np

from ocrspell.common.arrays import ranges, run_starts, runs


def components(mask: np.ndarray, smallest: int, most: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of each 4-connected component's pixels, the largest first.

    Runs that touch are merged by hooking and pointer jumping (Shiloach and Vishkin, 1982).
    """
    width = mask.shape[1] + 1  # with a blank column, so that no run goes on into the next row
    padded = np.zeros((len(mask), width), bool)
    padded[:, :-1] = mask
    starts, ends = runs(padded.ravel()).T
    first_below = ends.searchsorted(starts + width, "right")
    upper, lower = ranges(first_below, starts.searchsorted(ends + width) - first_below)
    root = np.arange(len(starts))
    while (root[upper] != root[lower]).any():
        np.minimum.at(root, *np.sort((root[upper], root[lower]), 0)[::-1])
        while (root != root[root]).any():
            root = root[root]
    order = root.argsort(kind="stable")
    owners, pixels = ranges(starts[order], (ends - starts)[order])
    ys, xs = np.divmod(pixels, width)
    edges = np.append(np.flatnonzero(run_starts(root[order][owners])), len(pixels))
    sizes = np.diff(edges)
    largest = np.argsort(-sizes, kind="stable")[: min(most, (sizes >= smallest).sum())]
    parts = map(slice, edges[largest].tolist(), edges[largest + 1].tolist())
    return [(ys[part], xs[part]) for part in parts]
