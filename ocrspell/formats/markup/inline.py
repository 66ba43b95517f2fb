"""Split and join HTML words so that each character stays in the elements that style or place it."""

from collections.abc import Callable, Sequence

from ocrspell.formats.markup.parsing import Character, Node, Run
from ocrspell.formats.markup.splicing import Markup, Splices, retyped, spliced

Shares = dict[int, str]  # what one old character gives to each new word, by the word's number


def trimmed(characters: list[Character]) -> list[Character]:
    text = "".join(character.text for character in characters)
    return characters[len(text) - len(text.lstrip()) : len(text.rstrip())]


def regrouped(
    markup: Markup,
    words: Sequence[tuple[Node, list[Run]]],
    texts: list[str],
    count: int,
    is_for_a_character: Callable[[Node], bool],
) -> list[str]:
    """The source inside each of `count` new words.

    `texts` says what each character of the old words becomes, and each space between two of them.
    An element that `is_for_a_character` goes when its character does.
    """
    contents, number, done = [""] * count, 0, 0
    for i, (word, runs) in enumerate(words):
        padded = markup.characters(runs)
        characters = trimmed(padded)
        own = texts[done : done + len(characters)]
        own[-1] += "".join(texts[done + len(own) : done + len(own) + 1])
        done += len(own) + 1
        shares: list[Shares] = []
        for text in own:
            parts = dict(enumerate(text.split(" ") if count > 1 else [text], number))
            shares.append({n: part for n, part in parts.items() if part} or {number: ""})
            number = max(parts)
        padding: Splices = {
            (space.start, space.end): ""
            for space in padded
            if (i and space.start < characters[0].start)
            or (i < len(words) - 1 and space.start > characters[-1].start)
        }
        homes = _homes(word, characters, shares, is_for_a_character)
        for n in sorted(homes[word]):
            splices = padding | retyped(characters, (share.get(n, "") for share in shares))
            splices |= _elements_for(markup, n, word, homes)
            inside = spliced(markup.source, splices, word.inside, word.inside_end)
            contents[n] = contents[n].rstrip() + inside.lstrip() if contents[n] else inside
    return contents


def _homes(
    word: Node,
    characters: list[Character],
    shares: list[Shares],
    is_for_a_character: Callable[[Node], bool],
) -> dict[Node, set[int]]:
    """The new words in which each element belongs. One without text goes into the first."""
    nodes = [word, *word.descendants()]
    homes: dict[Node, set[int]] = {node: set() for node in nodes}
    filled: dict[Node, set[int]] = {node: set() for node in nodes}
    for character, share in zip(characters, shares, strict=True):
        homes[character.run.owner].update(share)
        filled[character.run.owner].update(n for n, text in share.items() if text)
    for node in nodes[:0:-1]:
        homes[node.parent or word] |= homes[node]
        filled[node.parent or word] |= filled[node]
    for node in nodes[1:]:
        if not homes[node]:
            homes[node] = set(sorted(homes[node.parent or word])[:1])
        elif is_for_a_character(node):
            homes[node] = filled[node]
    return homes


def _elements_for(markup: Markup, number: int, word: Node, homes: dict[Node, set[int]]) -> Splices:
    splices: Splices = {}
    for node in word.descendants():
        if number not in homes[node]:
            splices[node.start, node.end] = ""
        elif node.id and number > min(homes[node]):
            splices[node.start, node.inside] = markup.start_tag(node, markup.new_id(node))
    return splices
