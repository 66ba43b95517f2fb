"""The search's inner loops are compiled by numba on first use, and kept for later runs."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., object])


def compiled(function: F) -> F:
    try:
        return cast(F, numba.njit(function, nogil=True, cache=True))
    except RuntimeError:  # there is no folder to keep it in
        return cast(F, numba.njit(function, nogil=True))


def inlined(function: F) -> F:
    """Compile a function that is too short to be worth a call."""
    return cast(F, numba.njit(function, forceinline=True, _nrt=False))
