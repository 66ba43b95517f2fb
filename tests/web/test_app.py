import io

from helpers import EXAMPLES


def test_foreign_hosts_and_origins_are_refused(client):
    form = {"text": "tbe end"}
    assert (
        client.post("/api/correct", data=form, headers={"Origin": "http://localhost"}).status_code
        == 200
    )
    assert (
        client.post(
            "/api/correct", data=form, headers={"Origin": "http://other.example"}
        ).status_code
        == 403
    )
    assert client.post("/api/correct", data=form, headers={"Origin": "null"}).status_code == 403
    assert client.get("/", headers={"Host": "other.example"}).status_code == 400


def test_uploads_are_limited_and_names_are_not_paths(client):
    from ocrspell.web.app import MOST_UPLOAD

    large = client.post("/api/read", data={"image": (io.BytesIO(bytes(MOST_UPLOAD + 1)), "a.png")})
    assert (large.status_code, "50 MB" in large.json["error"]) == (413, True)
    named = client.post("/api/read", data={"image": (io.BytesIO(), str(EXAMPLES / "word.png"))})
    assert "empty" in named.json["error"]
    assert client.get("/static/../app.py").status_code == 404


def test_one_page_is_read_in_one_request(client):
    answer = client.post("/api/read", data={"image": (EXAMPLES / "word.png").open("rb")}).json
    assert answer["image"].startswith("data:image/jpeg;base64,")
    assert [(s["text"], s.get("raw")) for s in answer["segments"]] == [
        ("", None),
        ("spelling", "speling"),
    ]
    assert set(answer["segments"][1]) == {"text", "raw", "box", "confidence", "alternatives"}


def test_the_servers_options_hold_for_pasted_text(client, desk, tmp_path):
    def corrected(**form):
        answer = client.post("/api/correct", data={"text": "a speling error"} | form).json
        return answer.get("error") or "".join(segment["text"] for segment in answer["segments"])

    assert corrected() == "a spelling error"
    (tmp_path / "own.txt").write_text("speling\n")
    assert corrected(words=str(tmp_path / "own.txt")) == "a spelling error"
    desk.options["words"] = [str(tmp_path / "own.txt")]
    assert corrected() == "a speling error"
    assert "unknown method" in corrected(method="guess")


def test_scripts_are_served_as_scripts_whatever_the_system_thinks(client, monkeypatch):
    monkeypatch.setattr("mimetypes.guess_type", lambda *_: ("text/plain", None))
    types = [client.get(path).mimetype for path in ("/", "/static/home.js", "/static/desk.css")]
    assert types == ["text/html", "text/javascript", "text/css"]
