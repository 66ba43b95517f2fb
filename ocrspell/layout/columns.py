"""Cut a page into regions in reading order. Columns are cut apart, and tables are not."""

from collections.abc import Iterator

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.layout.fragments import Fragment
from ocrspell.layout.rows import find_rows

FEW_LINES = 8
NARROWEST_COLUMN = 9


def _least_gutter(lines: float) -> float:
    """A gutter between few lines must be wide, or it is only spaces that happen to line up."""
    return 0.9 if lines >= FEW_LINES else 1.35 if lines >= 4 else 2.2


def regions(fragments: list[Fragment]) -> Iterator[list[Fragment]]:
    if len(fragments) < 2:
        yield from [fragments] * len(fragments)
        return
    size = float(np.median([fragment.size for fragment in fragments]))
    strips = _strips(fragments)
    origin = min(fragment.left for fragment in fragments)
    taken = np.zeros((len(strips), int(max(f.right for f in fragments) - origin) + 1), bool)
    for row, strip in zip(taken, strips, strict=True):
        for fragment in strip:
            row[int(fragment.left - origin) : int(fragment.right - origin)] = True
    plain: list[Fragment] = []
    start = 0
    while start < len(strips):
        end, columns = _columns_from(start, strips, taken, origin, size)
        if columns:
            yield from [plain] * bool(plain)
            plain = []
            for column in columns:
                yield from regions(column)
        else:
            plain += [fragment for strip in strips[start:end] for fragment in strip]
        start = end
    yield from [plain] * bool(plain)


def _strips(fragments: list[Fragment]) -> list[list[Fragment]]:
    """Parted wherever a level line can pass between the cores of the letters."""
    strips: list[list[Fragment]] = []
    bottom = -np.inf
    for fragment in sorted(fragments, key=lambda f: f.top + 0.15 * f.size):
        if fragment.top + 0.15 * fragment.size > bottom:
            strips.append([])
        strips[-1].append(fragment)
        bottom = max(bottom, fragment.baseline - 0.1 * fragment.size)
    return strips


def _columns_from(
    start: int, strips: list[list[Fragment]], taken: np.ndarray, origin: float, size: float
) -> tuple[int, list[list[Fragment]]]:
    """The end of the strips from `start` that one gutter parts, and its two sides, if any."""
    so_far = np.logical_or.accumulate(taken[start:])
    clear_for = (~so_far).sum(0)
    width = max(1, round(_least_gutter(FEW_LINES) * size))
    if len(clear_for) <= width:
        return start + 1, []
    depths = np.lib.stride_tricks.sliding_window_view(clear_for, width).min(1)
    table_end = start + 1
    for depth in np.unique(depths[depths > 0])[::-1][:6].tolist():
        gaps = runs(~so_far[depth - 1])
        gaps = gaps[
            (gaps[:, 0] > 0) & (gaps[:, 1] < len(clear_for)) & (gaps[:, 1] - gaps[:, 0] >= width)
        ]
        lines = sum(_line_count(strip, size) for strip in strips[start : start + depth])
        if not (gaps[:, 1] - gaps[:, 0] >= max(1, int(_least_gutter(lines) * size))).any():
            continue
        if depth < 2 and len(find_rows(strips[start])) < 2:
            break
        members = [fragment for strip in strips[start : start + depth] for fragment in strip]
        edges = [-np.inf, *(origin + gaps.mean(1)), np.inf]
        parts = [
            [f for f in members if a < f.left < b] for a, b in zip(edges, edges[1:], strict=False)
        ]
        rows = [find_rows(part) for part in parts]
        for i, (low, high) in enumerate(gaps.tolist()):
            if _is_gutter(rows[: i + 1], rows[i + 1 :], (high - low) / size):
                sides = (
                    [f for part in side for f in part] for side in (parts[: i + 1], parts[i + 1 :])
                )
                return _without_footer(start, depth, strips, list(sides), size)
        if min(map(len, rows)) >= FEW_LINES:
            table_end = max(table_end, start + min(depth // 2, 4))
    return table_end, []


def _line_count(strip: list[Fragment], size: float) -> float:
    """At most so many lines can lie above each other in it."""
    return (max(f.baseline for f in strip) - min(f.top for f in strip)) // (1.3 * size) + 1


def _without_footer(
    start: int, depth: int, strips: list[list[Fragment]], sides: list[list[Fragment]], size: float
) -> tuple[int, list[list[Fragment]]]:
    """A line set well above or below the columns is in neither, even if it spares the gutter."""

    def apart(upper: int) -> bool:
        return (
            min(f.top for f in strips[upper + 1]) - max(f.baseline for f in strips[upper])
            > 2 * size
        )

    def one_line(strip: list[Fragment]) -> bool:
        return len(find_rows(strip)) == 1

    end = start + depth
    if depth > 1 and apart(start) and one_line(strips[start]):
        return start + 1, []
    if depth > 1 and apart(end - 2) and one_line(strips[end - 1]):
        end -= 1
        footer = set(map(id, strips[end]))
        sides = [[f for f in side if id(f) not in footer] for side in sides]
    return end, sides


Rows = list[list[Fragment]]


def _is_gutter(left: list[Rows], right: list[Rows], width: float) -> bool:
    """Each side is given as the rows of each of its parts between gaps."""
    near_left, near_right = left[-1], right[0]
    lines = min(max(map(len, left)), max(map(len, right)))
    if lines < 2 or width < _least_gutter(lines):
        return False
    # Line numbers or bullets may stand between the gutter and the prose.
    prose_left, prose_right = _is_prose(near_left), any(map(_is_prose, right[:2]))
    if prose_left and prose_right and lines > 2:
        return True
    middles = [np.array([row[0].baseline for row in rows]) for rows in (near_left, near_right)]
    fewer, more = sorted(middles, key=len)
    size = np.median([row[0].size for row in near_left + near_right])
    aligned = np.abs(fewer[:, None] - more).min(1) < 0.3 * size
    # The cells of a table share their baselines, and unrelated columns do so only by chance.
    return bool(len(fewer) > 3 and aligned.mean() < 0.6 and (prose_left or prose_right))


def _is_prose(rows: Rows) -> bool:
    """Whether many lines run the width of the column with nothing wider than spaces in them."""
    size = np.median([row[0].size for row in rows])
    widths = np.array([row[-1].right - row[0].left for row in rows])
    full = np.percentile(widths, 80)
    unbroken = np.array(
        [
            all(b.left - a.right < 3.5 * size for a, b in zip(row, row[1:], strict=False))
            for row in rows
        ]
    )
    return bool(
        full > NARROWEST_COLUMN * size
        and (unbroken & (widths > 0.75 * full)).mean() >= 0.5
        and (full > 22 * size or (widths > 0.85 * full).mean() > 0.6)
    )
