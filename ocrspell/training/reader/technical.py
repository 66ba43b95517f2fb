"""Lines of programs, terminals and labels, which a corpus of prose lacks."""

import random
import re
import string
import sysconfig
from collections.abc import Callable
from functools import cache
from pathlib import Path

# W is a word, N a number, F a flag's letters and X a file's suffix.
COMMANDS = (
    "$ W --W-W|$ W -F W.X|--W N|--W=W|W -F /W/W|~/W/W_W.X|/usr/W/W.X|W_W: N|W_W.X W_W.X|./W.X"
    "|W@W:~$ W|C:\\W\\W.X|[N:N:N] W|# W W|> W W|ls -F|cd ..|W && W|W=$W|__W__|W::W()|W->W|W++;"
    '|{|}|};|{|}|) {|} else {|});|]|[|)|W(W *W)|W[N] = N;|// W W|/* W */|</W>|<W W="W">|W => {'
    '|if (W != N)|W_W(W_W);|https://W.com/W?W=N|W: W_W|#W <W.h>|"W": N,|-rw-r--r-- N'
).split("|") + ["W | W -F", "W || W"]
SUFFIXES = "py txt log db c h js sh json csv html png conf md".split()
CONFUSABLE = "OO00II11l5S8B2Z"
LONGEST = 36


def line(rng: random.Random, word: Callable[[], str]) -> str:
    kind = rng.random()
    if kind < 0.62:
        return rng.choice(("", word()[:7].capitalize() + ": ")) + _serial(rng)
    if kind < 0.77:
        source = rng.choice(_source_lines())
        return source[rng.randint(0, max(len(source) - LONGEST, 0)) :][:LONGEST]
    fillings: dict[str, Callable[[], str]] = {
        "W": lambda: word()[: rng.randint(3, 9)],
        "N": lambda: str(rng.randrange(10 ** rng.randint(1, 3))),
        "F": lambda: "".join(rng.choices(string.ascii_lowercase, k=rng.randint(1, 3))),
        "X": lambda: rng.choice(SUFFIXES),
    }
    return re.sub("[WNFX]", lambda match: fillings[match[0]](), rng.choice(COMMANDS))


def _serial(rng: random.Random) -> str:
    """Only its shape tells O from 0 here, so the network must learn to look."""
    pool = string.ascii_uppercase + string.digits * 2 + CONFUSABLE * 3
    pool = pool if rng.random() < 0.2 else pool.replace("l", "")
    pool = (
        pool if rng.random() < 0.5 else string.digits + "OOOO00II1" + "".join(rng.sample(pool, 5))
    )
    groups = ("".join(rng.choices(pool, k=rng.randint(2, 6))) for _ in range(rng.randint(1, 3)))
    return rng.choice("-- /").join(groups)


@cache
def _source_lines() -> list[str]:
    """Of Python's own library, which every machine that trains has."""
    files = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    lines = (line.strip() for file in files for line in file.read_text("utf-8").splitlines()[::3])
    return [line for line in lines if line.isascii() and re.search(r"[_=(\[]", line)]
