"""The networks that one page may be read with, and the languages that it may be in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ocrspell.recognition.network import Network


@dataclass(frozen=True)
class Readers:
    first: Network  # reads every line first. If it names another script, that reader takes over.
    # By script. Each is opened only when it is needed.
    others: Mapping[str, Callable[[], Network]] = field(default_factory=dict)
    # The language of a text, where none was named.
    language_of: Callable[[str], str] | None = None

    def of(self, script: str) -> Network | None:
        """None for a script that can be named and not read."""
        if script in self.others:
            return self.others[script]()
        return self.first if script in self.first.scripts[:1] else None
