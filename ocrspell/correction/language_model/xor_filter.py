"""A read-only map from 64-bit hashes to small values, at 1.23 cells for each key.

This is an xor filter (Graf and Lemire, 2020) that stores values. A key's value and a check code are
the exclusive-or of three cells, so a look-up is three reads and the keys are not stored. An absent
key passes the check once in 2 ** (spare bits).
"""

import numpy as np

_MULTIPLIERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93], np.uint64)[
    :, None
]
_THIRDS = np.arange(3, dtype=np.uint64)[:, None]
_ONE, _MIXING_SHIFT, _HALF = np.array([[1], [29], [32]], np.uint64)


def extend_hash(hashes: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """Extend the hash of each sequence by one more symbol."""
    mixed = hashes + symbols.astype(np.uint64)
    mixed += _ONE
    mixed *= _MULTIPLIERS[0]
    mixed ^= mixed >> _MIXING_SHIFT
    return mixed


def _places(keys: np.ndarray, third: int) -> np.ndarray:
    """Give each key a cell in each third of the table, as [third, key]."""
    places = keys * _MULTIPLIERS
    places >>= _HALF
    places *= third
    places >>= _HALF
    places += _THIRDS * third
    return places.view(np.int64)


def look_up(cells: np.ndarray, keys: np.ndarray, value_bits: int) -> tuple[np.ndarray, np.ndarray]:
    """Find which keys are present, and their values."""
    values = np.bitwise_xor.reduce(cells.take(_places(keys, len(cells) // 3)))
    values ^= keys.astype(cells.dtype)
    present = (values < (1 << value_bits)).nonzero()[0]
    return present, values.take(present)


def build_table(keys: np.ndarray, values: np.ndarray, dtype: type) -> np.ndarray:
    """Build the cells for distinct keys and their values."""
    third = int(0.41 * len(keys)) + 16
    while (rounds := _peel(places := _places(keys, third), 3 * third)) is None:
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
