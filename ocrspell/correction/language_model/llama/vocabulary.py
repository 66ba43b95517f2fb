"""Decode the names that both model formats give their tokens."""

import re
from collections.abc import Callable, Iterable, Sequence

BYTE_TOKEN = re.compile("<0x[0-9A-F]{2}>")
# GPT-2 writes a visible byte as itself, and the others as the characters from 256 on.
_VISIBLE = [*range(33, 127), *range(161, 173), *range(174, 256)]
_BYTES = {chr(byte): byte for byte in _VISIBLE}
_BYTES |= {chr(256 + i): byte for i, byte in enumerate(sorted({*range(256)} - {*_VISIBLE}))}


def byte_piece(name: str) -> bytes:
    return bytes(_BYTES[character] for character in name)


def sentence_piece(name: str) -> bytes:
    if BYTE_TOKEN.fullmatch(name):
        return bytes.fromhex(name[3:5])
    return name.replace("▁", " ").encode()


def numbered_merges(names: Sequence[str], merges: Iterable[str | list[str]]) -> list[list[int]]:
    numbers = {name: token for token, name in enumerate(names)}
    pairs = (merge.split(" ") if isinstance(merge, str) else merge for merge in merges)
    return [[numbers[name] for name in pair] for pair in pairs]


def start_token(names: list[str], declared: Callable[[], int]) -> int:
    """A chat model's first token opens a turn, but plain text followed the end of another."""
    return names.index("<|endoftext|>") if "<|endoftext|>" in names else declared()
