"""Read a PDF's objects, which may be missing, of the wrong type, or linked in a circle."""

from collections.abc import Iterator, Mapping
from typing import Any

from pikepdf import Array, Dictionary, Name, String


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


def name_tree(root: Any) -> dict[str, Any]:
    """The sound entries of a name tree."""
    return {str(key): value for key, value in _pairs(root, Name.Names) if isinstance(key, String)}


def number_tree(root: Any) -> dict[int, Any]:
    """The sound entries of a number tree."""
    return {key: value for key, value in _pairs(root, Name.Nums) if isinstance(key, int)}


def as_number_tree(entries: Mapping[int, Any]) -> Dictionary:
    return Dictionary(Nums=[part for key in sorted(entries) for part in (key, entries[key])])


def _pairs(root: Any, kind: Name) -> Iterator[tuple[Any, Any]]:
    for node in reached([root], Name.Kids):
        items = listed(node.get(kind))
        yield from (
            pair for pair in zip(items[::2], items[1::2], strict=False) if pair[1] is not None
        )
