"""The networks that one page may be read with, and the languages that it may be in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ocrspell.recognition.framing import SIDE_PADDING
from ocrspell.recognition.lines import Cut, LineReading, read_cuts
from ocrspell.recognition.long_s import uses_long_s
from ocrspell.recognition.network import Network


@dataclass(frozen=True)
class Readers:
    first: Network  # reads every line first. If it names another script, that reader takes over.
    # By script. Each is opened only when it is needed.
    others: Mapping[str, Callable[[], Network]] = field(default_factory=dict)
    # Names the language of what the first one read.
    language_of: Callable[[str], str] | None = None
    # A second reader of the first one's script, trained on lettering and on small, poor print.
    scene: Callable[[], Network] | None = None

    def of(self, script: str) -> Network | None:
        """None for a script that can be named and not read."""
        if script in self.others:
            return self.others[script]()
        return self.first if script in self.first.scripts[:1] else None

    def adapted(self, lines: list[LineReading]) -> list[LineReading]:
        """First readings, adapted to their language and to whether the print has a long s."""
        texts = [line.characters.text for line in lines]
        own = " ".join(
            text for line, text in zip(lines, texts, strict=True) if line.network is self.first
        )
        lang = self.language_of(own) if self.language_of else ""
        adapted = []
        for line, has_long_s in zip(lines, uses_long_s(texts), strict=True):
            own_lang = lang if line.network is self.first else ""
            adapted.append(line.read_by(line.network.adapted(own_lang, "s" if has_long_s else "f")))
        return adapted

    def second_readings(self, first: LineReading, cuts: Sequence[Cut]) -> list[LineReading]:
        """The scene reader's, of a Latin line as it was first cut and in these other cuts."""
        if self.scene is None or not first.network.scripts:
            return []
        again = first.outline, 255 - first.strip[:, SIDE_PADDING:-SIDE_PADDING]
        network = self.scene().adapted(first.network.lang, first.network.long_s)
        return read_cuts(network, [again, *cuts])
