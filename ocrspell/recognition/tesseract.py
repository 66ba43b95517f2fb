"""Tesseract, run as a program."""

import io
import os
import shutil
import subprocess
from collections.abc import Callable
from functools import partial

from PIL import Image

from ocrspell.correction.languages.codes import (
    AUTO,
    DEFAULT,
    LANGUAGES,
    is_supported,
    language_code,
)
from ocrspell.correction.languages.identify import language_of
from ocrspell.document import Box
from ocrspell.errors import InputError, MissingExtraError
from ocrspell.imaging.grey import opaque
from ocrspell.recognition.engines import Reading, RecognizedWord
from ocrspell.recognition.languages import TESSERACT_PACKS, script_of_language
from ocrspell.recognition.orientation import find_upright_lines
from ocrspell.recognition.outside import read_any_way_up
from ocrspell.recognition.pages import recognize_lines
from ocrspell.recognition.readers import Readers
from ocrspell.recognition.scan import scan_of

# Its mode for a single word reads words worse than its mode for a line.
PAGE, LINE = "3", "7"
OWN_CODES = {"fil": "fil", "nb": "nor", "sh": "hrv", "sr": "srp"}


class TesseractEngine:
    def __init__(self, lang: str, readers: Callable[[], Readers]) -> None:
        """`lang` names languages or installed packs. With "auto", our engine looks at each page."""
        program = shutil.which("tesseract")
        if program is None:
            raise MissingExtraError(
                "the tesseract engine needs the Tesseract program: "
                "apt install tesseract-ocr, or brew install tesseract"
            )
        self.program, self._readers = program, readers
        self._installed = self._run(["--list-langs"]).split("\n", 1)[-1].split()
        is_auto = lang.strip().lower() == AUTO
        self._packs = [] if is_auto else [self._needed(name.strip()) for name in lang.split("+")]

    def _needed(self, name: str) -> str:
        """The pack of that name or for that language, which must be installed."""
        pack = name if name in self._installed else _pack_of(name)
        if pack not in self._installed:
            package = "tesseract-ocr-" + pack.lower().replace("_", "-")
            raise MissingExtraError(f"Tesseract lacks this language: apt install {package}")
        return pack

    def _packs_for(self, image: Image.Image) -> list[str]:
        """Another script needs its pack. English will do for a Latin language that has none."""
        scan, readers = scan_of(image), self._readers()
        lines = recognize_lines(scan, find_upright_lines(scan, readers), readers)
        lang = language_of(" ".join(line.characters.text for line in lines.read.values()))
        is_latin = script_of_language(lang) == "Latin"
        names = [DEFAULT if is_latin and _pack_of(lang) not in self._installed else lang]
        for script in lines.unread_scripts[:1]:
            pack = TESSERACT_PACKS[script]
            if len(lines.unread) > len(lines.read):
                names = [pack, *names[: bool(lines.read)]]
            elif pack in self._installed:
                names.append(pack)
        return list(map(self._needed, names))

    def _run(self, arguments: list[str], image: bytes = b"") -> str:
        environment = {"OMP_THREAD_LIMIT": "1"} | dict(os.environ)  # its threads only slow it down
        done = subprocess.run(
            [self.program, *arguments], input=image, capture_output=True, env=environment
        )
        if done.returncode:
            cause = done.stderr.decode(errors="replace").strip().splitlines() or [
                f"status {done.returncode}"
            ]
            raise InputError(f"Tesseract failed: {cause[0]}")
        return done.stdout.decode(errors="replace")

    def read(self, image: Image.Image, layout: str) -> Reading:
        packs = "+".join(self._packs or self._packs_for(image))
        return read_any_way_up(partial(self._read_level, packs), image, layout)

    def _read_level(self, packs: str, image: Image.Image, one_line: bool) -> Reading:
        pixels = io.BytesIO()
        opaque(image).save(pixels, "PPM")
        table = self._run(
            ["-", "-", "-l", packs, "--psm", LINE if one_line else PAGE, "tsv"],
            pixels.getvalue(),
        )
        paragraphs: dict[tuple[str, str], dict[str, list[RecognizedWord]]] = {}
        for row in table.rstrip("\r\n").split("\n")[1:]:
            level, _, block, paragraph, line, _, *place, confidence, text = row.split("\t")
            if level == "5" and text.strip():
                left, top, width, height = map(int, place)
                word = RecognizedWord(
                    "".join(text.split()),
                    Box(left, top, left + width, top + height),
                    round(max(float(confidence), 0) / 100, 3),
                )
                paragraphs.setdefault((block, paragraph), {}).setdefault(line, []).append(word)
        return Reading([list(lines.values()) for lines in paragraphs.values()])


def _pack_of(name: str) -> str:
    if name in OWN_CODES or not is_supported(name):
        return OWN_CODES.get(name, name)
    code = language_code(name)
    return OWN_CODES.get(code) or LANGUAGES[code][0]
