"""Options that several commands have in common."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from ocrspell.cli import say
from ocrspell.common.options import ENGINES, METHODS, SOURCES

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def single(*names: str, default: str | None = None, **attributes: Any) -> Decorator:
    """People may give two in the hope of both. The last counts, and they are told so."""

    def last(_context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> Any:
        if len(set(values)) > 1:
            say(f"{option.opts[-1]} takes one value, so only the last is used: {values[-1]}")
        return values[-1] if values else default

    return click.option(*names, multiple=True, callback=last, **attributes)


language_options = together(
    single(
        "--lang",
        default="auto",
        metavar="CODE",
        help="The language: de, deu and de-DE are alike. auto finds it, and eng+fra chooses "
        "among those.  [default: auto]",
    ),
    click.option(
        "--words",
        multiple=True,
        metavar="FILE",
        help="Your own words, one a line, counts optional: never changed, and offered. "
        "Several lists add up.",
    ),
)
text_options = together(
    click.option(
        "--field",
        "fields",
        multiple=True,
        metavar="NAME",
        help="Take only this column of CSV or JSON Lines. Give it again for another.",
    ),
    click.option("--encoding", metavar="NAME", help="The input's encoding.  [default: detected]"),
)
method_options = together(
    click.option(
        "--method",
        type=click.Choice(METHODS),
        default="context",
        show_default=True,
        help="thorough is slower and mends more; llm asks the server at --llm-url; "
        "norvig works word by word.",
    ),
    single(
        "--language-model",
        metavar="NAME",
        help="For llm, the model on the server. For thorough, another Llama model: "
        "a name on the Hugging Face Hub, a folder or a GGUF file.",
    ),
    single(
        "--llm-url",
        metavar="URL",
        help="For llm, a server with the OpenAI chat API. Your text is sent there. "
        "A key is read from OCRSPELL_LLM_KEY.",
    ),
)
corrector_options = together(
    language_options,
    single("--model", metavar="FILE", help="A model from `ocrspell train corrector`."),
    click.option(
        "--source",
        type=click.Choice(SOURCES),
        default="ocr",
        show_default=True,
        help="The kind of errors to expect.",
    ),
    method_options,
)
reader_options = together(
    language_options,
    click.option(
        "--engine",
        type=click.Choice(ENGINES),
        default="builtin",
        show_default=True,
        help="The OCR engine.",
    ),
    click.option(
        "--model",
        multiple=True,
        metavar="FILE",
        help="A model from `ocrspell train`. Give it twice for a reader and a corrector.",
    ),
    click.option(
        "--force-ocr",
        is_flag=True,
        help="Read a PDF from its pixels even where it has text, and replace any older OCR layer.",
    ),
    method_options,
)
batch_options = together(
    single("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    single(
        "--output-dir", metavar="DIR", help="Write a file for each input; folders are mirrored."
    ),
    click.option(
        "--skip-existing", is_flag=True, help="Pass over the inputs whose output is there already."
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Cores to use.  [default: all, where that pays]",
    ),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on a Dask cluster whose workers share the files.",
    ),
)


def at_most_one(**given: object) -> None:
    if len(names := [f"--{name.replace('_', '-')}" for name, value in given.items() if value]) > 1:
        raise click.UsageError(f"{names[0]} and {names[1]} cannot be used together.")


def all_words(paths: Sequence[str], lang: str) -> dict[str, float] | None:
    """The word lists as one."""
    from ocrspell.correction.user_words import word_counts

    counts: dict[str, float] = {}
    for path in paths:
        for word, count in word_counts(path, lang).items():
            counts[word] = counts.get(word, 0) + count
    return counts or None
