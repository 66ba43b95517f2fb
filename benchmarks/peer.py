"""Another spelling library as a filter, for comparison: python peer.py symspellpy|pyspellchecker"""

import re
import sys
from collections.abc import Callable
from importlib.resources import files


def symspellpy() -> Callable[[str], str]:
    from symspellpy import SymSpell, Verbosity

    checker = SymSpell()
    checker.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)
    return lambda word: checker.lookup(word, Verbosity.TOP, include_unknown=True)[0].term


def pyspellchecker() -> Callable[[str], str]:
    from spellchecker import SpellChecker

    checker = SpellChecker()
    return lambda word: checker.correction(word) or word


if __name__ == "__main__":
    best = {"symspellpy": symspellpy, "pyspellchecker": pyspellchecker}[sys.argv[1]]()
    # It is asked only once about each plain small word, as a careful user would arrange.
    pieces = re.split(r"(?<![\w'’-])(?<![-¬]\s)([a-z]{3,})(?![\w'’¬-])", sys.stdin.read())
    answers = {word: best(word) for word in set(pieces[1::2])}
    pieces[1::2] = [answers[word] for word in pieces[1::2]]
    sys.stdout.write("".join(pieces))
