"""The llm method against a stand-in server."""

import io
import itertools
import pickle
import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path

import pytest
from helpers import LINES, PAGE, drawn, encoded, needs, refused

from ocrspell import Corrector, correct, read
from ocrspell.correction.opinion import llm
from ocrspell.correction.pace import pace
from ocrspell.errors import SettingError

from .standin import StandIn, failure
from .texts import PRINTED, READ

KEY = "sk-secret-of-the-test"
BOOK = "\n".join([READ] * 9)


def good_model(text):
    for wrong, right in zip(READ.splitlines(), PRINTED.splitlines(), strict=True):
        text = text.replace(wrong, right)
    return f"<think>It is about a harbour.</think>Here is the corrected passage:\n\n{text}"


@pytest.fixture
def chat(monkeypatch):
    needs("openai")
    module = import_module("ocrspell.correction.opinion.chat")
    monkeypatch.setattr(module, "FIRST_WAIT", 0.001)
    return module


@pytest.fixture
def server(chat, monkeypatch):
    monkeypatch.setenv("OCRSPELL_LLM_KEY", KEY)
    with StandIn(good_model) as standin:
        yield standin
        standin.shutdown()


@pytest.fixture
def run(cli, server):
    def run(*arguments, url=server.url, stdin=READ):
        options = "--method", "llm", "--llm-url", url, "--language-model", "owner/model:8b"
        done = cli(*arguments, *options, stdin=stdin)
        assert KEY not in done.out + done.err
        return done

    return run


def keywords(server):
    return {"method": "llm", "llm_url": server.url, "language_model": "model"}


def in_turn(*replies):
    waiting = list(replies)
    return lambda text: waiting.pop(0) if waiting else good_model(text)


def test_it_gets_an_opinion_and_checks_it(run, server, monkeypatch):
    monkeypatch.setenv("OPENAI_ORG_ID", "an-organisation")
    server.reply = lambda text: good_model(text).replace("big house", "large home")
    assert run("correct") == (0, PRINTED.encode(), "")
    assert server.requests[0]["model"] == "owner/model:8b"
    assert server.headers[0]["Authorization"] == f"Bearer {KEY}"
    assert "an-organisation" not in str(server.headers[0])


def test_another_service_s_key_is_never_sent(run, server, monkeypatch):
    monkeypatch.delenv("OCRSPELL_LLM_KEY")
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    assert run("correct").status == 0 and KEY not in str(server.headers[0])


def test_a_pickle_holds_no_key(server):
    corrector = Corrector(**keywords(server))
    assert corrector.correct(READ) == PRINTED
    assert KEY.encode() not in (data := pickle.dumps(corrector))
    assert pickle.loads(data).correct(READ) == PRINTED


def test_long_text_goes_in_windows_several_at_a_time(server):
    together, arrivals, done = threading.Barrier(2, timeout=30), itertools.count(), []

    def reply(text):
        if next(arrivals) < 2:
            together.wait()
        return good_model(text)

    server.reply = reply
    with pace(progress=done.append):
        assert correct(BOOK, **keywords(server)).count("no deficit in") == 9
    assert len(server.texts) > 2 and max(map(len, server.texts)) <= llm.WINDOW
    assert sum(done) == len(BOOK)


def test_passages_without_damage_are_not_sent(server):
    clean = f"{PAGE}\n\n" * 30
    assert correct(clean, **keywords(server)) == clean and not server.requests
    assert correct(clean + READ, **keywords(server)) == clean + PRINTED
    assert len(server.requests) == 1


def test_a_busy_server_is_asked_again(run, server):
    server.reply = in_turn(failure(500), (429, "{}", {"Retry-After": "0.01"}), failure(503))
    assert run("correct") == (0, PRINTED.encode(), "") and len(server.requests) == 4


def test_a_time_out_is_retried(run, server, chat, monkeypatch):
    monkeypatch.setattr(chat, "TIMEOUT", 1.0)
    retried = threading.Event()

    def reply(text):
        retried.set() if server.requests[1:] else retried.wait(30)
        return good_model(text)

    server.reply = reply
    assert run("correct").out == PRINTED and server.requests[1:]


def test_an_option_that_the_server_refuses_is_left_out(run, server):
    server.reply = in_turn(failure(400, param="max_tokens"))
    assert run("correct").out == PRINTED and "max_tokens" not in server.requests[1]


@pytest.mark.parametrize("reply", [failure(500, KEY), failure(400, "too long"), ""])
def test_a_passage_that_fails_gets_the_default_method(run, server, reply):
    server.reply = lambda text: reply if "Sunday" in text else good_model(text)
    bad = READ.replace("Thursday", "Sunday")
    done = run("correct", "-o", "out.txt", stdin=f"{READ}\f{bad}")
    assert (done.status, done.err.count("\n")) == (1, 1) and "default method" in done.err
    assert Path("out.txt").read_text() == f"{PRINTED}\f{correct(bad)}"


def test_python_logs_a_passage_that_fails(server, caplog):
    server.reply = lambda text: failure(502)
    assert correct(READ, **keywords(server)) == correct(READ)
    assert ["status 502" in message for message in caplog.messages] == [True]


@pytest.mark.parametrize(
    "reply, advice",
    [
        (failure(401, f"Incorrect API key: {KEY}"), "OCRSPELL_LLM_KEY"),
        (failure(404, "model 'owner/model:8b' not found"), "no model 'owner/model:8b'"),
        (failure(404), "--llm-url"),
        ((200, "<html>Welcome</html>", {"Content-Type": "text/html"}), "--llm-url"),
        ((307, "", {"Location": "/elsewhere"}), "--llm-url"),
    ],
)
def test_a_wrong_setting_ends_a_batch_at_once(run, server, reply, advice):
    server.reply = lambda text: reply
    for name in "abc":
        Path(f"{name}.txt").write_text(READ)
    assert refused(run("correct", "a.txt", "b.txt", "c.txt"), advice)
    assert len(server.requests) == 1


def test_a_server_that_is_not_running_is_named(run, server):
    server.shutdown()
    server.server_close()
    assert refused(run("correct"), server.url, "cannot connect")


@pytest.mark.parametrize(
    "given, message",
    [
        ({"llm_url": None}, "no default"),
        ({"language_model": None}, "no default"),
        ({"llm_url": "127.0.0.1:1"}, "must be an address"),
        ({"llm_url": "http://me:secret@127.0.0.1:1/v1"}, "no password"),
        ({"method": "context", "language_model": None}, "only by the method 'llm'"),
    ],
)
def test_settings_are_checked(server, given, message):
    with pytest.raises(SettingError, match=message) as error:
        Corrector(**keywords(server) | given)
    assert "secret" not in str(error.value)


def test_the_extra_is_named(server):
    program = (
        "import sys; sys.modules['openai'] = None; from ocrspell.cli import main;"
        f"main(['correct', '--method=llm', '--llm-url={server.url}', '--language-model=m'])"
    )
    done = subprocess.run([sys.executable, "-c", program], input=b"", capture_output=True)
    assert done.stderr.count(b"\n") == 1 and b"pip install 'ocrspell[llm]'" in done.stderr


def test_the_pixels_check_each_change(server):
    printed = "\n".join([LINES[0].replace("ferry", "fcrry"), *LINES[1:]])
    opinion = PAGE.replace("coal and", "coat and").replace("deck", "dock")
    server.reply = lambda text: opinion
    assert read(drawn(printed), **keywords(server)).text.strip() == PAGE
    assert "fcrry" in server.texts[0]


def test_the_desk_takes_the_address_from_its_command_line_alone(server):
    needs("flask")
    from ocrspell.web.app import create_app
    from ocrspell.web.desk.service import Desk
    from ocrspell.web.desk.store import Store

    saved = keywords(server)
    with pytest.raises(SettingError, match="no default"):
        Store(Path("desk")).reader(saved)
    asked = create_app(Desk(Store(Path("desk")), {})).test_client()
    assert asked.post("/api/correct", data=saved | {"text": READ}).status_code == 400
    assert not server.requests

    desk = Desk(Store(Path("desk"), saved), {"method": "llm"})
    segments = create_app(desk).test_client().post("/api/correct", data={"text": READ}).json
    assert "".join(segment["text"] for segment in segments["segments"]) == PRINTED
    desk.open([("page.png", io.BytesIO(encoded(drawn(PAGE))))], {})
    desk.stop()
    stored = b"".join(path.read_bytes() for path in Path("desk").rglob("*") if path.is_file())
    assert KEY.encode() not in stored and server.url.encode() not in stored
