import codecs
import json
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import drawn, encoded, refused

WRONG = "Tbe café was “closed” in tlie rnorning.\nIt cost £5 to go iu.\n"
RIGHT = "The café was “closed” in the morning.\nIt cost £5 to go in.\n"
COMMAND = [sys.executable, "-m", "ocrspell", "correct"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "cp1252"),
        (b"", "mac-roman"),
    ],
)
def test_the_output_is_saved_as_the_input_was(cli, mark, encoding, line_end):
    wrong, right = (mark + text.replace("\n", line_end).encode(encoding) for text in (WRONG, RIGHT))
    assert cli("correct", stdin=wrong).data == right


@pytest.mark.parametrize("encoding", ["cp1250", "iso8859-2"])
def test_the_language_narrows_the_code_page(cli, encoding):
    text = "Świeża gęś leżała na stole, ale nie bylo nikogo, kto śmiał ją wziąć."
    assert cli("correct", "--lang", "pl", stdin=text.encode(encoding)).data == text.replace(
        "bylo", "było"
    ).encode(encoding)


def test_bytes_that_cannot_be_decoded_pass_through(cli):
    data = "“tbe end” of \xff tbe day".encode().replace("\xff".encode(), b"\xff\x81")
    assert cli("correct", stdin=data).data == data.replace(b"tbe", b"the")
    cut_short = "tbe end".encode("utf-16") + b"x"
    assert cli("correct", stdin=cut_short).data == "the end".encode("utf-16") + b"x"


def test_what_is_not_text_is_refused(cli):
    assert refused(cli("correct", stdin=encoded(drawn("a"))), "PNG", "ocrspell read")
    assert refused(cli("correct", stdin=bytes(range(256))), "binary")
    assert refused(cli("correct", "gone.txt"), "gone.txt", "no such file")
    assert refused(cli("correct", "--encoding", "rot13"), "rot13", status=2)


def test_json_lists_the_edits(cli):
    text = "one\f" + WRONG
    edits = json.loads(cli("correct", "--json", stdin=text).out)
    assert [(text[e["start"] : e["end"]], e["replacement"], e["line"]) for e in edits] == [
        ("Tbe", "The", 1),
        ("tlie", "the", 1),
        ("rnorning", "morning", 1),
        ("iu", "in", 2),
    ]
    assert json.loads(cli("correct", "--json").out) == []


def test_json_of_several_files_is_one_list(cli):
    for name, text in (("a.txt", "fine"), ("b.txt", "tbe end"), ("c.txt", "in tlie end")):
        Path(name).write_text(text)
    assert [edit["file"] for edit in json.loads(cli("correct", "--json", ".").out)] == [
        "b.txt",
        "c.txt",
    ]


def test_diff_shows_the_changed_lines(cli):
    done = cli("correct", "--diff", stdin="It was late.\nWe went to tbe inn.\nAll slept.\n")
    assert (
        done.out
        == "--- stdin\n+++ stdin\n@@ -2,1 +2,1 @@\n-We went to tbe inn.\n+We went to the inn.\n"
    )


def test_the_report_keeps_text_as_text(cli):
    cli("correct", "--report", "review.html", stdin="<script>x</script> & then tbe end\n")
    page = Path("review.html").read_text("utf-8")
    assert "&lt;script&gt;x&lt;/script&gt; &amp; then <del>tbe</del><ins>the</ins>" in page
    assert "http" not in page


def test_suggest(cli):
    assert cli("suggest", "speling").out.startswith("speling: spelling 0.")


def test_line_buffered_answers_before_the_input_ends():
    with subprocess.Popen(
        [*COMMAND, "--line-buffered"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        for line in (b"tbe end\n", b"of tbe day\n"):
            process.stdin.write(line)
            assert process.stdout.readline() == line.replace(b"tbe", b"the")


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        process.stdin.write(b"tbe end\n")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    "table",
    [
        'id,text,note\r\n1,"He said, ""tbe end""\nof it",tbe\r\n\r\n2,in tbe box,"tbe"\r\n3\r\n',
        "Survey of 1901\nid;Text;note\n1;in tbe box;tbe",
        "id\ttext\tnote\n1\tin tbe box\ttbe\n",
        '{"note":"tbe",  "text" : "in tbe \\"box\\"", "n": 1.50}\n\n{"text": null, "x": {"text": '
        '"tbe"}}\n',
    ],
)
def test_one_field_is_corrected_and_the_rest_kept(cli, table):
    assert cli("correct", "--field", "text", stdin=table).out == table.replace("tbe ", "the ")


def test_a_field_that_is_not_there(cli):
    assert refused(cli("correct", "--field", "body", stdin="id,text\n1,a\n"), "'body'", "id, text")
    assert "line 2" in cli("correct", "--field", "a", stdin='{"a": "b"}\n{oops\n').err


def test_evaluate(cli):
    for folder, name, text in (
        ("guess", "p.txt", "the cat sat in a rnat"),
        ("before", "p.txt", "tbe cat sat on a rnat"),
        ("truth", "p.gt.txt", "the cat sat\non a mat"),
    ):
        Path(folder).mkdir()
        Path(folder, name).write_text(text)
    figures = json.loads(cli("evaluate", "guess", "truth", "--before", "before", "--json").out)
    assert (figures["cer"], figures["wer"], figures["fixed"], figures["broken"]) == (
        15,
        33.33,
        1,
        1,
    )
    assert {"truth": "m", "guess": "rn", "count": 1} in figures["confusions"]
    assert "WER %" in cli("evaluate", "guess/p.txt", "truth/p.gt.txt").out


def test_a_json_array_is_not_taken_for_csv(cli):
    Path("rows.json").write_text('[\n{"text": "tbe end"}\n]')
    assert refused(cli("correct", "--field", "text", "rows.json"), "line 1 is not a JSON object")


def test_a_word_list_may_be_in_the_languages_code_page(cli):
    Path("list.txt").write_bytes("Świętożelazki\n".encode("cp1250"))
    done = cli("suggest", "--lang", "pl", "--words", "list.txt", "Swiętożelazki")
    assert done.out.startswith("Swiętożelazki: Świętożelazki")
