"""Compare strings."""

from os.path import commonprefix


def shared_ends(old: str, new: str) -> tuple[int, int]:
    """The lengths of their common prefix, and of the common suffix of what follows it."""
    head = len(commonprefix([old, new]))
    return head, len(commonprefix([old[head:][::-1], new[head:][::-1]]))
