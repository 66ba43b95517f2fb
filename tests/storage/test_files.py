import os
import stat
from pathlib import Path

import pytest

from ocrspell.errors import InputError
from ocrspell.storage import files
from ocrspell.storage.files import atomic_output, survey, walk


@pytest.fixture(params=["nameless", "named"])
def replace(request, monkeypatch):
    if request.param == "named":
        monkeypatch.setattr(files, "_nameless_file", lambda folder: None)

    def write(path):
        with atomic_output(path) as file:
            file.write(b"new")

    return write


def test_a_replaced_file_keeps_its_owner_mode_and_attributes(replace):
    Path("a").write_text("old")
    owner = (1234, 4321) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown("a", *owner)
    os.chmod("a", 0o2750)
    try:
        os.setxattr("a", "user.shelf", b"A4")
    except (OSError, AttributeError):
        pytest.skip("this file system has no extended attributes")
    replace("a")
    status = os.stat("a")
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (*owner, 0o2750)
    assert (os.getxattr("a", "user.shelf"), Path("a").read_text()) == (b"A4", "new")


def test_a_read_only_file_stays(replace):
    Path("a").write_text("old")
    os.chmod("a", 0o444)
    with pytest.raises(InputError, match="a: the file is read-only"):
        replace("a")
    assert (os.listdir(), Path("a").read_text()) == (["a"], "old")


@pytest.mark.parametrize("name", ["文" * 80 + ".txt", "😀" * 63, "a" * 255], ids=range(3))
def test_the_longest_names(replace, name):
    replace(name)
    assert os.listdir() == [name]


def test_a_file_that_the_shell_has_opened_is_added_to(replace):
    Path("log").write_text("old ")
    with open("log", "a") as log:
        replace(f"/dev/fd/{log.fileno()}")
    assert Path("log").read_text() == "old new"


def test_a_survey_accounts_for_everything():
    for name in ("in/b.TXT", "in/a/c.txt", "in/.d.txt", "in/e.doc", "in/.git/f.txt"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    os.mkfifo("in/pipe.txt")
    os.symlink("a", "in/link")
    os.symlink("loop.txt", "in/loop.txt")
    listing = survey("in", {".txt"})
    assert list(map(str, listing.found)) == ["b.TXT", "loop.txt", "a/c.txt"]
    assert list(map(str, listing.other_files)) == [".d.txt", "e.doc", "pipe.txt"]
    assert list(map(str, listing.other_folders)) == [".git", "link"]
    with pytest.raises(InputError, match="gone: no such"):
        walk("gone", {".txt"})
