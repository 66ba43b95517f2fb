"""What is special to Windows and macOS, as far as it can be simulated."""

import errno
import io
import multiprocessing
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from ocrspell import cli as command_line
from ocrspell.batch import pool
from ocrspell.storage import files


class WindowsSys:
    platform = "win32"

    def __getattr__(self, name):
        return getattr(sys, name)


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    for module in (command_line, pool, files):
        monkeypatch.setattr(module, "sys", WindowsSys())


def test_patterns_are_expanded_in_the_order_of_their_numbers(cli):
    Path("box [1]").mkdir()
    for number in (10, 2):
        Path(f"box [1]/p{number}.txt").write_text(f"tbe {number}\n")
    assert cli("correct", "box [1]/p*.txt").out == "the 2\nthe 10\n"
    assert "x*.txt: no such file" in cli("correct", "x*.txt").err


def test_output_is_utf_8_whatever_the_code_page(monkeypatch):
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert command_line.main(["suggest", "--lang", "el", "θάλασα"]) == 0
    assert "θάλασσα" in output.buffer.getvalue().decode()


def test_a_closed_pipe_is_no_failure():
    assert command_line._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not command_line._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.txt"))


def test_there_are_no_more_workers_than_windows_allows(monkeypatch):
    monkeypatch.setattr(ProcessPoolExecutor, "__init__", lambda self, size, *_: sizes.append(size))
    sizes = []
    pool._new_pool(abs, 128)
    assert sizes == [61]


def test_ctrl_c_kills_no_worker(monkeypatch):
    killed = []
    monkeypatch.setattr(multiprocessing, "active_children", lambda: [SimpleNamespace(pid=7)])
    monkeypatch.setattr(os, "kill", lambda *arguments: killed.append(arguments))
    pool._ask_to_stop([])
    assert killed == []


def test_a_spawned_worker_outlives_a_ctrl_c_while_it_starts(monkeypatch, capfd):
    monkeypatch.setattr(pool, "_start_method", lambda: "spawn")
    others = multiprocessing.active_children()
    with pool._new_pool(abs, 1) as workers:
        future = pool._submit(workers, -3)
        (worker,) = set(multiprocessing.active_children()).difference(others)
        os.kill(worker.pid, signal.SIGINT)
        assert (future.result(), capfd.readouterr().err) == (3, "")


def test_a_file_that_a_scanner_holds_for_a_moment_is_still_replaced(monkeypatch):
    def held_once(*_):
        monkeypatch.setattr(os, "replace", replace)
        raise PermissionError(13, "Access is denied")

    replace = os.replace
    monkeypatch.setattr(os, "replace", held_once)
    with files.atomic_output("a.txt") as file:
        file.write(b"new")
    assert Path("a.txt").read_text() == "new"
