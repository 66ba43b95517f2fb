"""Read images with another engine alone, on one thread: peer_reading.py NAME IMAGE..."""

import io
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from PIL import Image

TESSERACT_LANGUAGES = {"en": "eng", "fr": "fra", "de": "deu", "el": "grc", "ru": "rus"}


def open_peer(name: str, lang: str = "en", pages: bool = True) -> Callable[[Path], str]:
    """`name` is tesseract, or paddle-tiny or paddle-small for the two sizes of PP-OCRv6."""
    if name == "tesseract":
        options = ["-", "-l", TESSERACT_LANGUAGES[lang], "--psm", "3" if pages else "7"]
        one_thread = os.environ | {"OMP_THREAD_LIMIT": "1"}
        return lambda path: subprocess.check_output(
            ["tesseract", path, *options], env=one_thread, stderr=subprocess.DEVNULL, text=True
        )
    from faster_paddle import OcrEngine

    engine = OcrEngine(model_size=name.removeprefix("paddle-"), threads=1)
    return lambda path: engine.ocr(_decodable(path))["text"]


def _decodable(path: Path) -> bytes:
    """Its own decoder does not know the fax compression of TIFF."""
    if not path.suffix.startswith(".tif"):
        return path.read_bytes()
    plain = io.BytesIO()
    Image.open(path).convert("L").save(plain, "BMP")
    return plain.getvalue()


if __name__ == "__main__":
    read = open_peer(sys.argv[1])
    for image in sys.argv[2:]:
        print(read(Path(image)))
