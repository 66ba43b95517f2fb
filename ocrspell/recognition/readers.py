"""The networks that one page may be read with, and the languages that it may be in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ocrspell.recognition.framing import SIDE_PADDING
from ocrspell.recognition.lines import Cut, LineReading, read_cuts
from ocrspell.recognition.network import Network


@dataclass(frozen=True)
class Readers:
    first: Network  # reads every line first. If it names another script, that reader takes over.
    # By script. Each is opened only when it is needed.
    others: Mapping[str, Callable[[], Network]] = field(default_factory=dict)
    # The language of a text, where none was named.
    language_of: Callable[[str], str] | None = None
    # A second reader of the first one's script, trained on lettering and on small, poor print.
    scene: Callable[[], Network] | None = None

    def of(self, script: str) -> Network | None:
        """None for a script that can be named and not read."""
        if script in self.others:
            return self.others[script]()
        return self.first if script in self.first.scripts[:1] else None

    def in_their_language(self, lines: list[LineReading]) -> list[LineReading]:
        """Where no language was named, favour the letters of the one that these lines are in."""
        own = [line.characters.text for line in lines if line.network is self.first]
        if not own or self.language_of is None:
            return lines
        network = self.first.in_language(self.language_of(" ".join(own)))
        return [line.read_by(network) if line.network is self.first else line for line in lines]

    def second_readings(self, first: LineReading, cuts: Sequence[Cut]) -> list[LineReading]:
        """The scene reader's, of a Latin line as it was first cut and in these other cuts."""
        if self.scene is None or not first.network.scripts:
            return []
        again = first.outline, 255 - first.strip[:, SIDE_PADDING:-SIDE_PADDING]
        return read_cuts(self.scene().in_language(first.network.lang), [again, *cuts])
