"""A read-only map from 64-bit hashes to small values, at 1.23 cells for each key.

A key's value and a check code are the exclusive-or of three cells (an xor filter), so a look-up is
three reads and the keys are not stored. An absent key passes the check once in 2 ** (spare bits).
"""

import numpy as np

_MULTIPLIERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93], np.uint64)


def extend_hash(hashes: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """The hash of each sequence with one more symbol."""
    mixed = (hashes + symbols.astype(np.uint64) + np.uint64(1)) * _MULTIPLIERS[0]
    mixed ^= mixed >> np.uint64(29)
    return mixed


def _places(keys: np.ndarray, third: int) -> list[np.ndarray]:
    shift, size = np.uint64(32), np.uint64(third)
    return [
        ((((keys * multiplier) >> shift) * size) >> shift).view(np.int64) + i * third
        for i, multiplier in enumerate(_MULTIPLIERS)
    ]


def look_up(cells: np.ndarray, keys: np.ndarray, value_bits: int) -> tuple[np.ndarray, np.ndarray]:
    """Which keys are present, and the values of those."""
    a, b, c = _places(keys, len(cells) // 3)
    values = cells.take(a) ^ cells.take(b) ^ cells.take(c) ^ keys.astype(cells.dtype)
    present = values < (1 << value_bits)
    return present, values[present]


def build_table(keys: np.ndarray, values: np.ndarray, dtype: type) -> np.ndarray:
    """Keys must be distinct."""
    third = int(0.41 * len(keys)) + 16
    while (rounds := _peel(places := np.stack(_places(keys, third)), 3 * third)) is None:
        third += 1 + third // 200
    cells: np.ndarray = np.zeros(3 * third, dtype)
    wanted = values.astype(dtype) ^ keys.astype(dtype)
    for members, own_cells in reversed(rounds):
        cells[own_cells] = wanted[members] ^ np.bitwise_xor.reduce(cells[places[:, members]])
    return cells


def _peel(places: np.ndarray, size: int) -> list[tuple[np.ndarray, np.ndarray]] | None:
    """Order the keys so that each has a cell that no later one uses. None if that cannot be."""
    users = np.bincount(places.ravel(), minlength=size)
    left, rounds = np.arange(places.shape[1]), []
    while len(left):
        alone = users[places] == 1
        free = alone.any(0)
        if not free.any():
            return None
        freed = places[:, free]
        rounds.append((left[free], freed[alone[:, free].argmax(0), np.arange(freed.shape[1])]))
        np.subtract.at(users, freed.ravel(), 1)
        left, places = left[~free], places[:, ~free]
    return rounds
