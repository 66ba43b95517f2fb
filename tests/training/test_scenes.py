"""The made-up photographs that the scene detector and the scene reader learn from."""

import random

import numpy as np
import pytest
from helpers import PAGE, font, needs
from PIL import Image

from ocrspell.engines import open_engine
from ocrspell.errors import InputError
from ocrspell.recognition.decoding import decode


@pytest.fixture
def supplies(tmp_path):
    needs("torch")
    from ocrspell.training.detector.pictures import load_photos
    from ocrspell.training.detector.supplies import Supplies
    from ocrspell.training.reader.fonts import FontSet, find_fonts
    from ocrspell.training.reader.texts import LATIN, TextSource

    (tmp_path / "face.ttf").write_bytes(font(10).font_bytes)
    (tmp_path / "text.txt").write_text(PAGE)
    Image.linear_gradient("L").resize((1400, 900)).save(tmp_path / "view.jpg")
    Image.radial_gradient("L").convert("LA").save(tmp_path / "object.png")
    texts, fonts = TextSource([(tmp_path / "text.txt", 1)], LATIN), find_fonts([tmp_path], LATIN)
    return Supplies(texts, FontSet(fonts), load_photos([tmp_path]))


def test_every_line_of_a_scene_lies_in_its_image(supplies):
    from ocrspell.training.detector.scenes import scene

    sheet = scene(supplies, random.Random(0))
    middles = np.array([label.corners.mean(0) for label in sheet.labels])
    assert len(middles) > 10 and (middles > 0).all() and (middles < sheet.image.size).all()


def test_strips_that_are_cut_from_signs_say_what_their_labels_do(supplies):
    from ocrspell.training.scene_reader import StreetSource

    source, rng, reader = (
        StreetSource(supplies),
        random.Random(0),
        open_engine("builtin", "en", None),
    )
    strips, texts = zip(*(source.sample(rng) for _ in range(40)), strict=True)
    readings = [
        decode(scores, reader.first.alphabet).text for scores, _ in reader.scene().run(strips)
    ]
    assert sum(a.lower() == b.lower() for a, b in zip(readings, texts, strict=True)) > 20


def test_photos_need_views_and_objects(tmp_path):
    needs("torch")
    from ocrspell.training.detector.pictures import load_photos

    with pytest.raises(InputError, match="JPEG"):
        load_photos([tmp_path])
