import codecs
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import drawn, refused

from .test_batches import contents, wait_for, write


def test_an_unreadable_folder_is_named_and_the_rest_is_done(cli, monkeypatch):
    write({"in/a.txt": "tbe end", "in/shut/b.txt": "tbe end"})
    scandir = os.scandir

    def guarded(path):  # the superuser would get past a mode
        if Path(path).name == "shut":
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", guarded)
    assert refused(cli("correct", "in", "--output-dir", "out"), "in/shut", "permission denied")
    assert contents("out") == {"a.txt": "the end"}
    assert cli("evaluate", "out", "in").status == 1


def test_files_that_are_passed_over_are_counted(cli):
    write({"in/a.txt": "tbe end", **{f"in/{n}.docx": "" for n in range(5)}})
    done = cli("correct", "in")
    assert (done.status, done.out, done.err.count("\n")) == (0, "the end", 1)
    assert "5 files" in done.err and "0.docx" in done.err


def test_evaluate_says_what_it_does_not_count(cli):
    write({"guess/a.txt": "one", "guess/a.text": "one", "guess/b.txt": "two", "truth/a.txt": "one"})
    assert re.findall(r"guess/\S+(?=: not counted)", cli("evaluate", "guess", "truth").err) == [
        "guess/a.text",
        "guess/b.txt",
    ]


def test_two_links_to_one_file_give_two_outputs(cli):
    write({"in/a.txt": "tbe end"})
    os.symlink("a.txt", "in/b.txt")
    assert cli("correct", "in", "in", "--output-dir", "out").status == 0
    assert contents("out") == {"a.txt": "the end", "b.txt": "the end"}


@pytest.mark.parametrize("flags", [("--jobs", 1), ("--jobs", 2), ("--line-buffered",)])
def test_joined_inputs_stay_apart(cli, flags):
    write({"a.txt": "It was out", "b.txt": "", "c.txt": "and tbe end\n", "d.txt": "came\n"})
    done = cli("correct", "a.txt", "b.txt", "c.txt", "d.txt", *flags)
    assert done.out == "It was out\nand the end\ncame\n"


@pytest.mark.parametrize(
    ("first", "second", "joined"),
    [
        ("utf-16", "utf-8-sig", "utf-16"),
        ("utf-8-sig", "utf-8-sig", "utf-8-sig"),
        ("utf-8", "utf-16", "utf-8"),
        ("utf-8", "cp1252", "utf-8"),
    ],
)
def test_joined_inputs_get_one_encoding_and_one_mark(cli, first, second, joined):
    Path("a.txt").write_bytes("a\r\ncafé".encode(first))
    Path("b.txt").write_bytes("tbe café".encode(second))
    assert cli("correct", "a.txt", "b.txt").data == "a\r\ncafé\r\nthe café".encode(joined)


def test_an_input_that_the_joined_encoding_cannot_hold_is_refused(cli):
    Path("a.txt").write_bytes("café\n".encode("cp1252"))
    Path("b.txt").write_bytes(codecs.BOM_UTF8 + "文".encode())
    done = cli("correct", "a.txt", "b.txt")
    assert (done.status, done.data) == (1, b"caf\xe9\n")
    assert "b.txt" in done.err


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failed_input_leaves_no_half(cli, jobs, monkeypatch):
    monkeypatch.setattr("ocrspell.correction.editor.BATCH_TEXTS", 2)
    write(
        {
            "good.csv": "id,text\n1,tbe end\n",
            "bad.csv": "id,text\n" + "1,Tbe half\n" * 9 + '2,"open\n',
        }
    )
    flags = ("--field", "text", "--jobs", jobs, "--report", "r.html")
    assert refused(cli("correct", "good.csv", "bad.csv", "-o", "all.csv", *flags), "bad.csv")
    assert Path("all.csv").read_text() == "id,text\n1,the end\n"
    assert "<p>1 change." in Path("r.html").read_text()


@pytest.mark.parametrize(
    "outputs",
    [
        ("-o", "x.html", "--report", "./sub/../x.html"),
        ("-o", "x.html", "--report", "here/X.HTML"),
        ("--output-dir", "out", "--report", "out/a.txt"),
        ("--output-dir", "out", "--report", "out"),
        ("--words", "list.txt", "-o", "list.txt"),
        ("-o", "sub"),
    ],
)
def test_two_outputs_never_share_a_path(cli, outputs):
    write({"a.txt": "tbe end", "list.txt": "Zorbl", "sub/b.txt": ""})
    os.symlink(".", "here")
    assert refused(cli("correct", "a.txt", *outputs), status=2)
    assert sorted(os.listdir()) == ["a.txt", "here", "list.txt", "sub"]


def test_no_file_is_changed_if_the_report_cannot_be_written(cli):
    write({"a.txt": "tbe end", "file": ""})
    assert refused(cli("correct", "a.txt", "--in-place", "--report", "file/r.html"), "r.html")
    assert Path("a.txt").read_text() == "tbe end"


def test_a_read_only_file_is_named_if_it_would_change(cli):
    write({"in/a.txt": "tbe end", "in/b.txt": "the end"})
    for path in Path("in").iterdir():
        path.chmod(0o444)
    assert refused(cli("correct", "in", "--in-place"), "in/a.txt", "read-only")
    assert contents("in") == {"a.txt": "tbe end", "b.txt": "the end"}


def test_repeated_options_add_up_or_say_so(cli):
    write({"a": "recieve", "b": "seperate"})
    text = "We recieve a seperate letter."
    assert cli("correct", "--words", "a", "--words", "b", stdin=text) == (0, text.encode(), "")
    assert "only the last" in cli("correct", "--lang", "fr", "--lang", "en").err
    drawn("one").save("a.tif", save_all=True, append_images=[drawn("two"), drawn("three")])
    assert cli("a.tif", "--pages", "1", "--pages", "3").out.split() == ["one", "three"]


def test_a_change_in_markup_is_placed_on_the_files_line(cli):
    words = "".join(f'<String CONTENT="{word}"/>\n' for word in ("in", "tbe", "end"))
    write({"a.xml": f"<alto>\r\n<Page>\n<TextLine>\n{words}</TextLine></Page></alto>"})
    assert '"line": 5' in cli("correct", "a.xml", "--json", "--report", "r.html").out
    assert "<td>a.xml:5</td>" in Path("r.html").read_text()


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_after_an_interruption_the_report_holds_what_was_done(jobs):
    write({f"in/{n:04}.txt": "We came to tbe end.\n" for n in range(3000)})
    command = [sys.executable, "-m", "ocrspell", "correct", "in", "--output-dir", "out"]
    with subprocess.Popen(
        [*command, "--report", "r.html", "--jobs", jobs], stderr=subprocess.PIPE
    ) as process:
        wait_for(Path("out/0005.txt").exists)
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, b"")
    reported = re.findall(r"<td>in/(.*?):1</td>", Path("r.html").read_text())
    assert sorted(reported) == sorted(os.listdir("out"))
    assert len(reported) < 3000


def test_joining_markup_gets_a_warning(cli):
    write({"a.xml": "<alto/>", "b.xml": "<alto/>"})
    done = cli("correct", "a.xml", "b.xml")
    assert (done.status, done.out) == (0, "<alto/>\n<alto/>")
    assert "--output-dir" in done.err
