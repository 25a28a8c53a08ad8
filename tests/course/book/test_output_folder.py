import os

import pytest

from likelab.cli import main
from likelab.course.book.output import MANIFEST, publish


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def read_files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {p.relative_to(folder).as_posix(): p.read_text(encoding="utf-8") for p in paths}


@pytest.fixture
def out(tmp_path):
    first = write_files(tmp_path / "first", {"index.html": "1", "old/page.html": "1"})
    publish(first, tmp_path / "out")
    return tmp_path / "out"


def test_a_folder_that_is_not_our_site_is_refused_before_any_work(tmp_path, capsys):
    files = {"index.html": "my home page", "thesis.tex": "years of work"}
    assert main(["book", str(write_files(tmp_path, files))]) == 2
    assert "is not a site that likelab built" in capsys.readouterr().err
    assert main(["book", str(tmp_path / "thesis.tex")]) == 2
    assert read_files(tmp_path) == files


def test_a_rebuild_replaces_our_files_and_keeps_the_users(tmp_path, out):
    write_files(out, {"CNAME": "mine"})
    publish(write_files(tmp_path / "second", {"index.html": "2"}), out)
    assert read_files(out) == {"index.html": "2", "CNAME": "mine"}
    assert not (out / "old").exists()


def test_a_users_file_in_the_way_stops_the_rebuild(tmp_path, out):
    before = read_files(write_files(out, {"notes.html": "mine"}))
    with pytest.raises(ValueError, match="was not written by likelab"):
        publish(write_files(tmp_path / "second", {"index.html": "2", "notes.html": "2"}), out)
    assert read_files(out) == before


@pytest.mark.skipif(os.name == "nt", reason="making links needs special rights on Windows")
def test_nothing_is_removed_through_a_link(tmp_path, out):
    (out / "old").rename(tmp_path / "archive")
    (out / "old").symlink_to(tmp_path / "archive")
    publish(write_files(tmp_path / "second", {"index.html": "2"}), out)
    assert read_files(tmp_path / "archive") == {"page.html": "1"}
