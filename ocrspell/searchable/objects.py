"""Read a PDF's objects, which may be missing, of the wrong type, or linked in a circle."""

from collections.abc import Iterator
from typing import Any

from pikepdf import Array, Dictionary, Name


def listed(value: Any) -> list[Any]:
    """The items of an entry that may be missing, one object, or an array of them."""
    return [] if value is None else list(value) if isinstance(value, Array) else [value]


def dictionary(holder: Any, key: str | Name) -> Any:
    """The dictionary under the key, or an empty one."""
    return value if isinstance(value := holder.get(key), Dictionary) else Dictionary()


def reached(starts: list[Any], *keys: Name) -> Iterator[Dictionary]:
    """Each dictionary once, of those given and those that the keys lead to from them."""
    waiting, seen = list(starts), set()
    while waiting:
        item = waiting.pop()
        if isinstance(item, Dictionary) and not (item.is_indirect and item.objgen in seen):
            seen.add(item.objgen)
            waiting += [linked for key in keys for linked in listed(item.get(key))]
            yield item
