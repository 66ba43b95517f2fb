"""RapidOCR, whose wheel carries its models. Our layout puts its lines in reading order."""

import re
import threading
from itertools import accumulate

import numpy as np
from PIL import Image

from ocrspell.document import Box
from ocrspell.errors import missing_extra
from ocrspell.imaging.grey import opaque
from ocrspell.layout.order import arrange
from ocrspell.layout.outline import Outline
from ocrspell.recognition.engines import Reading, RecognizedWord
from ocrspell.recognition.outside import read_any_way_up

NARROW, WIDE = " .,:;'’!|()-Ifijlrt", "MWmw—"


class RapidEngine:
    def __init__(self) -> None:
        try:
            from rapidocr import RapidOCR
        except ImportError as error:
            if error.name != "rapidocr" and "libGL" in str(error):
                raise missing_extra(
                    "OpenCV's libGL (apt install libgl1), and this engine,", "rapidocr"
                ) from error
            raise missing_extra("this engine", "rapidocr") from error
        settings = {
            "Global.log_level": "critical",
            "EngineConfig.onnxruntime.intra_op_num_threads": 1,
        }
        self._engine, self._lock = RapidOCR(params=settings), threading.Lock()

    def read(self, image: Image.Image, layout: str) -> Reading:
        return read_any_way_up(self._read_level, image, layout)

    def _read_level(self, image: Image.Image, one_line: bool) -> Reading:
        page = not one_line
        with self._lock:  # it keeps each call's settings on itself
            result = self._engine(opaque(image).convert("RGB"), use_det=page, use_cls=False)
        texts = getattr(result, "txts", None) or ()
        if not texts:
            return Reading([])
        corners = np.asarray(result.boxes) if page else np.array([[(0, 0), image.size]])
        boxes = np.hstack((corners.min(1), corners.max(1))).clip(0, image.size * 2)
        words = [
            _words(text, Box(*box.astype(int).tolist()), float(score))
            for box, text, score in zip(boxes, texts, result.scores, strict=True)
        ]
        said = [i for i, own in enumerate(words) if own]
        paragraphs = arrange([_outline(*boxes[i]) for i in said], [texts[i].strip() for i in said])
        return Reading(
            [
                [[word for i in row for word in words[said[i]]] for row in rows]
                for rows in paragraphs
            ]
        )


def _outline(left: float, top: float, right: float, bottom: float) -> Outline:
    """Its boxes have a margin, which would close the gutters between columns."""
    width, height = max(right - left, 1), max(bottom - top, 1)
    inset = min(width, height) / 5
    spine = complex(left, top + height / 2) + np.array((inset, width - inset))
    return Outline(spine, np.full(2, height - inset))


def _words(text: str, box: Box, score: float) -> list[RecognizedWord]:
    """It scores and places whole lines, so each word gets its share of both."""
    widths = (0.5 if c in NARROW else 1.5 if c in WIDE else 1.2 if c.isupper() else 1 for c in text)
    edges = list(accumulate(widths, initial=0.0))

    def x(place: int) -> int:
        return box.left + round(box.width * edges[place] / edges[-1])

    return [
        RecognizedWord(
            m[0], box._replace(left=x(m.start()), right=x(m.end())), round(score ** len(m[0]), 3)
        )
        for m in re.finditer(r"\S+", text)
    ]
