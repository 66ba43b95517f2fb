"""Each decision changes what was meant, its counts are true, and it can be taken back."""

from random import Random
from uuid import uuid4

import pytest

from ocrspell.reading import Reader

from .opened import Opened
from .scripted import scripted_page

SCRIPT = [
    ["Zorvath,? paid l? pound to L. Smith, a Home-", "owners agent and Zorvath. saw tbe>the"],
    ["ZORVATH? kept l key and tbe self-", "made fol low ing of (Zorvath) tbe"],
    ["Tbe>The end, l said Zorvath, to L."],
]
PAGES = [scripted_page(number, lines)[1] for number, lines in enumerate(SCRIPT, 1)]


@pytest.fixture
def document(client, monkeypatch):
    monkeypatch.setattr(Reader, "page", lambda self, image, number: PAGES[number - 1])
    return Opened(client)


def places(document, page):
    return document.get(f"/pages/{page}").json["places"]


def settle(document, page, first, *texts, **more):
    own = places(document, page)
    fixes = [{"place": i, "raw": own[i]["raw"], "text": t} for i, t in enumerate(texts, first)]
    return document.post("/decide", token=str(uuid4()), page=page, fixes=fixes, **more)


def words(document):
    return " ".join(document.texts).split()


@pytest.mark.parametrize(
    ("index", "text", "changed", "accepted"),
    [
        (0, "Horvath", ["Horvath", "Horvath.", "HORVATH", "(Horvath)", "Horvath,"], 0),
        (2, "1", ["1", "1", "1"], 0),
        (14, "the", ["the", "the"], 2),
    ],
)
def test_the_count_that_is_shown_is_the_count_that_changes(
    document, index, text, changed, accepted
):
    before, reach = words(document), {"changed": len(changed), "accepted": accepted}
    assert document.get(f"/pages/1/{index}?typed={text}").json["reach"] == reach
    status = settle(document, 1, index, text, everywhere=True, typed=True).json["status"]
    assert [new for old, new in zip(before, words(document), strict=True) if new != old] == changed
    listed = document.get("/changes").json["changes"]
    assert [own["text"] for own in listed if own["text"] != own["was"]] == changed
    assert status["last"]["reach"] == reach


@pytest.mark.parametrize("restored", [8, 9, 10])
def test_restoring_any_part_of_a_joined_word_brings_all_of_them_back(document, restored):
    before = document.texts
    settle(document, 2, 8, "follow", "")
    settle(document, 2, 8, "following", "", "")
    assert document.get("/pages/2/8").json["alternatives"] == []
    settle(document, 2, restored, places(document, 2)[restored]["raw"])
    assert document.texts == before
    document.post("/undo")
    assert "made following of" in document.texts[1]


def test_restoring_a_word_leaves_a_neighbour_that_was_removed_on_its_own(document):
    settle(document, 2, 8, "fool")
    settle(document, 2, 9, "")
    settle(document, 2, 8, "fol")
    assert "made fol ing" in document.texts[1]


def act_at_random(document, random):
    page = random.randint(1, 3)
    own = places(document, page)
    index = random.randrange(len(own) - 1)
    place, kind = own[index], random.choice(["fix"] * 4 + "join area repeat undo undo redo".split())
    if kind == "fix":
        text = random.choice([place["raw"], place["text"], "", "1", "Horvath", "the", "a b"])
        options = {key: random.random() < 0.5 for key in ("everywhere", "typed")}
        return settle(document, page, index, text, list=text == "Horvath", **options)
    if kind == "join":
        return settle(document, page, index, place["text"] + own[index + 1]["text"], "")
    if kind == "area":
        x, y = random.randrange(800), random.randrange(350)
        at = document.post(f"/pages/{page}/areas", box=[x, y, x + 90, y + 30]).json["index"]
        return settle(document, page, at, "typed\nin") if x % 2 else document.get()
    return document.post(f"/{kind}")


@pytest.mark.parametrize("seed", range(8))
def test_undoing_everything_gives_the_first_text_and_redoing_it_the_last(document, seed):
    def state():
        pages = [places(document, page) for page in (1, 2, 3)]
        return document.texts, pages, sorted(document.get("/download/words").data.split())

    first, random, undone = state(), Random(seed), 0
    for _ in range(30):
        assert act_at_random(document, random).status_code == 200
    last = state()
    while document.post("/undo").json["at"]:
        undone += 1
    assert state() == first != last
    for _ in range(undone):
        document.post("/redo")
    assert state() == last
