import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from helpers import drawn, needs, refused

from ocrspell.batch.planning import Task
from ocrspell.batch.running import run
from ocrspell.errors import InputError
from ocrspell.storage.files import atomic_output


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_text()
        for path in Path(folder).rglob("*")
        if path.is_file()
    }


@pytest.mark.parametrize("jobs", [1, 2])
def test_folders_are_mirrored_and_a_bad_file_stops_nothing(cli, jobs):
    write(
        {
            "in/a.txt": "tbe end",
            "in/bad.txt": "\0\1\2\3\5\6" * 9,
            "in/deep/a.txt": "in tlie end",
            "in/.hidden.txt": "",
            "in/mets.xml": "<?xml version='1.0'?><mets/>",
        }
    )
    done = cli("correct", "in", "--output-dir", "out", "--jobs", jobs)
    assert contents("out") == {"a.txt": "the end", "deep/a.txt": "in the end"}
    assert done.status == 1
    assert "bad.txt: a binary file" in done.err


def test_parallel_output_keeps_its_order(cli):
    write({f"in/{n:02}.txt": f"tbe end {n}\n" for n in range(20)})
    assert cli("correct", "in", "--jobs", 2).out == "".join(f"the end {n}\n" for n in range(20))


def test_skip_existing_resumes(cli):
    write({"in/a.txt": "tbe end", "in/b.txt": "tbe end", "in/out/a.txt": "done before"})
    cli("correct", "in", "--output-dir", "in/out", "--skip-existing")
    assert contents("in/out") == {"a.txt": "done before", "b.txt": "the end"}


def test_inputs_with_one_stem_keep_apart(cli):
    Path("in").mkdir()
    drawn("harbour").save("in/scan.png")
    drawn("island").save("in/scan.tif")
    cli("in", "--output-dir", "out")
    assert contents("out") == {"scan.png.txt": "harbour\n", "scan.tif.txt": "island\n"}
    write({"a/x.txt": "first", "b/x.txt": "second"})
    assert refused(
        cli("correct", "a/x.txt", "b/x.txt", "--output-dir", "both"), "b/x.txt", "already"
    )
    assert contents("both") == {"x.txt": "first"}


def test_an_input_is_overwritten_only_in_place(cli):
    write({"in/a.txt": "tbe end"})
    Path("link.txt").symlink_to("in/a.txt")
    assert refused(cli("correct", "in", "--output-dir", "in"), "one of the inputs")
    assert refused(cli("correct", "in/a.txt", "-o", "link.txt"), "also an input", status=2)
    assert refused(cli("correct", "in/a.txt", "--report", "in/a.txt"), "also an input", status=2)
    assert contents("in") == {"a.txt": "tbe end"}
    os.chmod("in/a.txt", 0o640)
    assert cli("correct", "link.txt", "--in-place").status == 0
    assert contents("in") == {"a.txt": "the end"}
    assert Path("link.txt").is_symlink()
    assert os.stat("in/a.txt").st_mode & 0o777 == 0o640


def test_a_failed_input_spares_the_earlier_output(cli):
    write({"out/result.txt": "earlier"})
    assert cli("correct", "gone.txt", "-o", "out/result.txt").status == 1
    assert contents("out") == {"result.txt": "earlier"}


def test_a_full_disk_leaves_the_original():
    write({"in/a.txt": "original"})
    with pytest.raises(InputError, match="no space left"), atomic_output("in/a.txt") as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert contents("in") == {"a.txt": "original"}


def test_an_interruption_leaves_no_half_file():
    command = [sys.executable, "-m", "ocrspell", "correct", "--line-buffered", "-o", "out/a.txt"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_for(Path("out").exists)
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, b"")
    assert os.listdir("out") == []


class Echo:
    def can_share(self, task, cores):
        return False


def outputs(results):
    return [outcome.output.read() for _, outcome in results if outcome.output]


class DiesOnOneFile(Echo):
    def __call__(self, task, write, outcome, means):
        if task.source == "3":
            os._exit(1)
        write(task.source.encode())


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("method", ["spawn", "fork"])
def test_a_dead_worker_is_reported_and_the_rest_goes_on(method, monkeypatch):
    monkeypatch.setattr("ocrspell.batch.pool._start_method", lambda: method)
    results = list(run(DiesOnOneFile(), [Task(str(n)) for n in range(30)], 2))
    assert [task.source for task, outcome in results if outcome.error] == ["3"]
    assert outputs(results) == [str(n).encode() for n in range(30) if n != 3]


class DiesOnce(Echo):
    def __call__(self, task, write, outcome, means):
        if task.source == "3" and not os.path.exists("died"):
            Path("died").touch()
            os._exit(1)
        write(task.source.encode())


def test_a_worker_killed_from_outside_is_reported_and_loses_nothing():
    results = list(run(DiesOnce(), [Task(str(n)) for n in range(5)], 2))
    assert ["died" in outcome.error for _, outcome in results if outcome.error] == [True]
    assert outputs(results) == [b"0", b"1", b"2", b"3", b"4"]


def wait_for(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    pytest.fail("it never happened")


def test_a_cluster_whose_workers_come_and_go_gives_the_local_result(cli):
    needs("distributed")
    write(
        {
            f"in/{n % 3}/{n}.txt": f"Tbe cornmittee met on day {n} iu the town hall.\n" * 20
            for n in range(60)
        }
    )
    Path("cluster").mkdir()
    with ExitStack() as stack:

        def start(*arguments, cwd=None):
            process = subprocess.Popen(
                [sys.executable, "-m", *arguments], stderr=subprocess.DEVNULL, cwd=cwd
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        loopback = (
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            os.path.abspath("scheduler.json"),
        )
        start("dask", "scheduler", "--port", "0", *loopback)
        address = json.loads(
            wait_for(lambda: Path("scheduler.json").exists() and Path("scheduler.json").read_text())
        )["address"]
        command = [sys.executable, "-m", "ocrspell", "correct", "in", "--output-dir", "cluster"]
        batch = subprocess.Popen([*command, "--scheduler", address], stderr=subprocess.PIPE)
        stack.enter_context(batch)
        stack.callback(batch.kill)
        assert b"no workers; waiting" in batch.stderr.readline()
        Path("elsewhere").mkdir()
        workers = [
            start("dask", "worker", "--nthreads", "1", "--no-nanny", *loopback, cwd="elsewhere")
            for _ in range(2)
        ]
        wait_for(lambda: list(Path("cluster").rglob("*.txt")))
        workers[0].kill()
        assert batch.wait(300) == 0
        with needs("distributed").Client(address) as client:
            assert list(client.run(os.getcwd).values()) == [os.path.realpath("elsewhere")]
    cli("correct", "in", "--output-dir", "local")
    assert contents("cluster") == contents("local")
    assert len(contents("local")) == 60
