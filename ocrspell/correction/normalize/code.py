"""Find the lines that are code, shell sessions or logs, by their shape."""

import re
from collections.abc import Iterator

from ocrspell.correction.text.patterns import lazy

CODE_INDENT, INTRODUCED_INDENT = 4, 2  # columns; the second after a paragraph that ends in a colon
PROSE_LINE = 7  # words: lines of code are seldom as long
PLAIN_SHARE = 0.6  # of the words of prose, however badly it was read

_COMMANDS = (
    "apt|apt-get|awk|brew|cargo|cd|chmod|chown|cmake|conda|cp|curl|docker|gcc|git|grep|kubectl|ls"
    "|mkdir|mv|npm|npx|pip3?|printf|python3?|rm|rsync|scp|sed|ssh|sudo|systemctl|wget|xargs"
)
_ALSO_WORDS = "cat|diff|echo|export|find|head|kill|ln|make|mount|node|sort|source|tail|tar|touch"
_LEVELS = "TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|CRITICAL"
_TIME = r"\d\d:\d\d:\d\d(?:[.,]\d+)?"
# These are code even if they hold a sentence, in a string or a comment.
_SURE = lazy(
    rf"""
    \$\ [a-z./~] | >>>\  | [\w.-]+@[\w.-]+[:\ ]\S*[$\#%]\  | (?:PS\ )?[A-Z]:\\\S*>       # prompts
    | \#! ?/ | \#\ ?(?:include\ ?[<"]|define\ [A-Z_]|ifn?def\ ) | /\*[\ *] | //\ \w
    | (?:async\ )?(?:def|function|func|fn)\ \w+\( | from\ [\w.]+\ import\ [\w(*]
    | (?:\w+\ ){{0,2}}[a-zA-Z_][\w.]+\(["'].*\)[;,]?\s*$                                   # calls
    | "[\w-]+":\ ?[\["{{\dtfn]                                                             # JSON
    | [\[\w\ ,:/.-]{{0,40}}?(?:\d[T:\ ]|[A-Z][a-z][a-z],?\ ){_TIME}                        # logs
    | \[?{_TIME}\]?\ +(?:\[|(?:{_LEVELS})\b|[a-z][\w./-]*(?:\[\d+\])?:)
    | \[(?:{_LEVELS})\ *\] | (?:{_LEVELS}):\S | \[\ *\d+\.\d{{6}}\] | File\ ".*",\ line\ \d
""",
    re.VERBOSE,
)
# These are code unless the line reads on as a sentence.
_LIKELY = lazy(
    rf"""
    (?:\w+\ ){{0,2}}\*?[a-zA-Z_$][\w.\[\]"'>-]*(?:,\ \w+)*\ [-+*/|:]?=\ \S
    | (?:\w+\ ){{0,2}}\*?[a-zA-Z_][\w.:>-]+\(.*(?:\)[;:]?|[({{])\s*$
    | .*(?:\ (?:[=!]==?|&&)\ \S|\)\ ?\{{\s*$|\*/\s*$)
    | import\ [\w.]+(?:\ as\ \w+|(?:,\ [\w.]+)*);?\s*$ | class\ [A-Z]\w*(?:[(:]|.*\{{)
    | for\ \w+(?:,\ \w+)*\ in\ \S+:\s*$ | (?:if|elif|while|with)\ .*\w[(._]\w.*:\s*$
    | (?:{_COMMANDS})\ (?:[-./~$"']|[a-z][\w.-]*(?:\s*$|(?:\ [\w.-]+)?(?:\s*$|\ -|\S*[/=])))
    | (?:{_ALSO_WORDS})\ (?:\S+\ )?(?:--?[a-zA-Z]{{1,4}}\ \S*[./]\w|--[a-z]|-[a-z]\ |["$]|\.?/\w)
    | [a-z][\w.-]*\ (?:\S+\ )*?--[a-z]+[-=]\w
""",
    re.VERBOSE,
)
# Every line of code has one of these. Most prose is protected the cost of the patterns above.
_HINT = lazy(r"[=({$>/#\[]|:[\d\s\"]|[a-z] [-a-z.~\"']")
_SENTENCE = lazy(r"(?: [^\W\d_]+,?){5}(?!\S)")
_PARAGRAPH = lazy(r"(?m)^(?:[^\S\n]*\S.*\n?)+")
_PLAIN_WORD = lazy(r"(?<!\S)[(\"“‘'*_]*[^\W\d_]+(?:['’-][^\W\d_]+)*[-.,;:!?)\"”’'*_]*(?!\S)")
_FIRST_LETTER = lazy(r"[^\W\d_]")


def is_code(line: str) -> bool:
    line = line.lstrip()[:300]
    if not _HINT.search(line):
        return False
    return bool(_SURE.match(line) or (_LIKELY.match(line) and not _SENTENCE.search(line)))


def code_spans(text: str) -> Iterator[tuple[int, int]]:
    """Find the paragraphs that are set off as code or are mostly code, and lone lines of it."""
    introduction = ""
    for paragraph in _PARAGRAPH.finditer(text):
        lines = paragraph[0].splitlines(keepends=True)
        coded = [is_code(line) for line in lines]
        if 2 * sum(coded) > len(lines) or _is_set_off(lines, introduction, any(coded)):
            yield paragraph.start(), paragraph.start() + len(paragraph[0].rstrip())
            continue
        introduction, start = lines[-1].rstrip(), paragraph.start()
        for line, code in zip(lines, coded, strict=True):
            if code:
                yield start, start + len(line.rstrip())
            start += len(line)


def _is_set_off(lines: list[str], introduction: str, has_code: bool) -> bool:
    """Tell whether the lines are indented under the last line of prose, and are no prose."""
    if not introduction or not lines[0][0].isspace():
        return False
    step = min(map(_indent, lines)) - _indent(introduction)
    if step < (INTRODUCED_INDENT if introduction.endswith(":") else CODE_INDENT):
        return False
    # reStructuredText announces code with two colons, but its directives end so too.
    announced = "code" in introduction if ".. " in introduction else introduction.endswith("::")
    return announced or has_code or not _reads_as_prose(lines)


def _indent(line: str) -> int:
    return len(line[: len(line) - len(line.lstrip())].expandtabs(CODE_INDENT))


def _reads_as_prose(lines: list[str]) -> bool:
    text = "".join(lines)
    words, first = len(text.split()), _FIRST_LETTER.search(text)
    opens = first is not None and not first[0].islower()
    plain = len(_PLAIN_WORD.findall(text)) >= PLAIN_SHARE * words
    return plain and (opens or words >= PROSE_LINE * len(lines))
