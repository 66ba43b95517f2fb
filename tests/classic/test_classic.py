import json
from pathlib import Path

import numpy as np
import pytest
from helpers import LINES, PAGE, drawn, glyph_folder, needs, refused, spaced_out
from PIL import Image

from ocrspell import read
from ocrspell.classic import contours, cutting, features
from ocrspell.classic.nearest import most_similar, nearest

LESSON = [
    "the quick brown fox jumps over the lazy dog",
    "Pack my box with five dozen liquor jugs.",
    "how vexingly quick daft zebras jump, Oscar",
]
UNSEEN = ["Oscar packs five brown boxes,", "then jumps over the wall."]


@pytest.fixture
def frames():
    return np.random.default_rng(0).random((12, 50, 50)) < np.linspace(0.02, 0.4, 50)


def plain_subdivision(image, level):
    def split(sums):
        woven = np.stack((0 * sums, sums), 1).ravel()
        q = 1 + min(
            range(1, len(woven) - 1), key=lambda i: abs(woven[: i + 1].sum() - woven[i:].sum())
        )
        return q // 2, q // 2 - (q % 2 == 0)

    if min(image.shape) < 3:
        return [0] * 2 * 4**level
    (x, right), (y, lower) = split(image.sum(0)), split(image.sum(1))
    parts = (image[:y, :x], image[:y, right:], image[lower:, :x], image[lower:, right:])
    return [n for part in parts for n in plain_subdivision(part, level - 1)] if level else [x, y]


@pytest.mark.parametrize("level", [0, 2, 4])
def test_subdivisions_follow_their_definition(frames, level):
    assert features.subdivisions(frames[:3], level).tolist() == [
        plain_subdivision(f, level) for f in frames[:3]
    ]


def test_zones_and_projections(frames):
    assert features.zones(frames, 25)[:, 1].tolist() == frames[:, :25, 25:].sum((1, 2)).tolist()
    assert features.projections(frames, 5)[:, 6].tolist() == frames[:, :, :20].sum((1, 2)).tolist()


@pytest.mark.parametrize("size", [2, 25])
@pytest.mark.parametrize(("metric", "power"), [("l1", 1), ("l2", 2)])
def test_the_nearest_neighbour_and_its_ties(frames, size, metric, power):
    vectors = features.zones(frames, size)
    known = np.vstack((vectors[:6], vectors[:6]))
    distances = (np.abs(vectors[6:, None] - known).astype(int) ** power).sum(2)
    assert nearest(known, vectors[6:], metric).tolist() == distances.argmin(1).tolist()


def test_jaccard(frames):
    known, asked = frames[:6], frames[6:, None]
    likeness = (known & asked).sum((2, 3)) / (known | asked).sum((2, 3))
    assert most_similar(known, frames[6:], "jaccard").tolist() == likeness.argmax(1).tolist()


@pytest.mark.parametrize(
    ("letter", "outer"),
    [("c", [True]), ("o", [True, False]), ("B", [True, False, False]), ("i", [True, True])],
)
def test_outer_contours_come_first(letter, outer):
    assert [is_outer for _, is_outer in contours.outlines(np.asarray(drawn(letter, 60)))] == outer


def test_paths_part_what_overhangs():
    ink = np.zeros((76, 60), bool)
    ink[10:60, 10:14] = ink[10:14, 10:30] = ink[35:60, 28:45] = True
    assert (len(cutting.cut_by_projection(ink)), len(cutting.cut_by_paths(ink))) == (1, 2)


def test_glyphs_compares_every_method(cli, tmp_path):
    results = json.loads(cli("glyphs", glyph_folder(tmp_path / "set"), "--json").out)
    assert {r["method"] for r in results} == {
        "jaccard",
        "yule",
        "zones",
        "projections",
        "subdivisions",
        "contours",
    }
    assert len(results) == 18
    assert list(results[0]) == ["method", "setting", "accuracy", "seconds"]
    assert (results[0]["method"], results[0]["setting"]) == ("jaccard", None)
    assert results[0]["accuracy"] > 90
    assert refused(
        cli("glyphs", "set", "--method", "zones", "--setting", 0), "from 1 to 50", status=2
    )
    assert refused(cli("glyphs", "set/a"), "two folders")


def test_large_glyphs_are_scaled_and_plotted(cli, tmp_path):
    needs("matplotlib")
    done = cli(
        "glyphs",
        glyph_folder(tmp_path / "set", sizes=range(120, 126)),
        "--method",
        "zones",
        "--setting",
        5,
        "--plot",
        "plot.png",
    )
    assert "100.0000" in done.out
    assert Image.open("plot.png").width > 500


def test_the_network_learns_glyphs_and_reads_with_them(cli, tmp_path):
    needs("torch")
    folder = glyph_folder(tmp_path / "set", sizes=range(20, 50))
    (result,) = json.loads(cli("glyphs", folder, "--method", "cnn", "--epochs", 12, "--json").out)
    assert result["accuracy"] > 90
    cli("train", "glyphs", folder, "--method", "cnn", "-o", "cnn.model")
    assert read(spaced_out(["box"]), model="cnn.model", raw=True).text == "box"


@pytest.mark.parametrize("cut", ["paths", "projections"])
def test_a_typeface_is_learned_from_one_page(cli, cut):
    spaced_out(LESSON, 60).save("page.png")
    Path("page.txt").write_text(
        "\r\n".join(
            [
                LESSON[0],
                "a line that is not there at all, anywhere on the page, by any means",
                *LESSON[1:],
            ]
        ),
        "utf-16",
    )
    done = cli("train", "glyphs", "page.png", "page.txt", "--cut", cut, "-o", "face.model")
    assert "line 2" in done.err
    assert "skipped" in done.err
    image = spaced_out(UNSEEN, 44).rotate(1, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    assert read(image, model="face.model", raw=True).text.split() == " ".join(UNSEEN).split()


def test_contours_read_the_page_that_taught_them(cli):
    spaced_out(LESSON, 60).save("page.png")
    Path("page.txt").write_text("\n".join(LESSON))
    cli("train", "glyphs", "page.png", "page.txt", "--method", "contours", "-o", "face.model")
    assert cli("page.png", "--model", "face.model", "--raw").out.split() == " ".join(LESSON).split()
    Path("other.txt").write_text("no")
    assert (
        "no line aligns" in cli("train", "glyphs", "page.png", "other.txt", "-o", "other.model").err
    )


@pytest.mark.parametrize("method", ["profile", "fourier"])
@pytest.mark.parametrize("angle", [-30, -20, 1.1, 20])
def test_inspect_finds_skew_lines_and_words(cli, angle, method):
    drawn(PAGE, 40).rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255).save(
        "page.png"
    )
    found = json.loads(cli("inspect", "page.png", "--json", "--skew", method).out)
    assert found["skew"] == pytest.approx(angle, abs=0.2)
    assert [line["words"] for line in found["lines"]] == [len(line.split()) for line in LINES]
    assert all(0 < line["ink_area"] < line["box_area"] for line in found["lines"])


def test_the_report_constants_and_the_overlay(cli):
    pixels = np.full((400, 900), 255, np.uint8)
    pixels[100:140, 200:300] = pixels[100:140, 400:450] = pixels[300, 300] = 205
    Image.fromarray(pixels).save("page.png")
    (line,) = json.loads(cli("inspect", "page.png", "--method", "report", "--json").out)["lines"]
    assert (line["ink_area"], line["box_area"], line["words"]) == (6000, (250 + 189) * (40 + 29), 2)
    drawn("Bob", 60).save("word.png")
    cli("inspect", "word.png", "--overlay", "drawn.png", "--contours", "--cuts")
    colours = {colour for _, colour in Image.open("drawn.png").getcolors(1 << 20)}
    assert {(224, 0, 0), (0, 160, 224), (224, 120, 0)} <= colours
