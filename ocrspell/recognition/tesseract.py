"""Tesseract, run as a program."""

import io
import os
import shutil
import subprocess

from PIL import Image

from ocrspell.correction.languages import LANGUAGES
from ocrspell.document import Box
from ocrspell.errors import InputError, MissingExtraError
from ocrspell.imaging.grey import opaque
from ocrspell.recognition.engines import Reading, RecognizedWord
from ocrspell.recognition.outside import read_any_way_up

# Its mode for a single word reads words worse than its mode for a line.
PAGE, LINE = "3", "7"
OWN_CODES = {"fil": "fil", "nb": "nor", "sh": "hrv"}


class TesseractEngine:
    def __init__(self, lang: str) -> None:
        program = shutil.which("tesseract")
        if program is None:
            raise MissingExtraError(
                "the tesseract engine needs the Tesseract program: "
                "apt install tesseract-ocr, or brew install tesseract"
            )
        self.program, self.lang = program, OWN_CODES.get(lang) or LANGUAGES[lang][0]
        if self.lang not in self._run(["--list-langs"]).split():
            raise MissingExtraError(
                f"Tesseract lacks this language: apt install tesseract-ocr-{self.lang}"
            )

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
        return read_any_way_up(self._read_level, image, layout)

    def _read_level(self, image: Image.Image, one_line: bool) -> Reading:
        pixels = io.BytesIO()
        opaque(image).save(pixels, "PPM")
        table = self._run(
            ["-", "-", "-l", self.lang, "--psm", LINE if one_line else PAGE, "tsv"],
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
