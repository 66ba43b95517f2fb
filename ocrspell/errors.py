"""Errors that a user can cause. Each reads as one line: the file, the cause, what to do."""


class OcrspellError(Exception):
    """The base of every error that bad input or a bad setting raises."""

    exit_status = 1


class InputError(OcrspellError):
    """A file or image that cannot be read, or an output that cannot be written."""


class ModelError(OcrspellError):
    """A model file that is damaged, of the wrong kind or too new."""


class MissingExtraError(OcrspellError):
    """An optional package or program is not installed."""


class ServerError(OcrspellError):
    """A language model's server cannot be used: its address, the key or the model is wrong."""


class SettingError(OcrspellError, ValueError):
    """An option or argument with a value that cannot be used."""

    exit_status = 2


def describe(error: OSError) -> str:
    """The system's own words for a failed file operation, without its number and path."""
    cause = error.strerror or str(error)
    return cause[:1].lower() + cause[1:]


def check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise SettingError(f"unknown {name} {value!r}: choose from {', '.join(choices)}")


def missing_extra(feature: str, extra: str) -> MissingExtraError:
    return MissingExtraError(
        f"{feature} needs the '{extra}' extra: pip install 'ocrspell[{extra}]'"
    )
