import errno
import os

import pytest

from fujisaki_plugin.formats.atomic import refuse_overwrite, replacing, write_text
from fujisaki_plugin.model.errors import FujisakiError


def test_a_file_appears_only_when_it_is_whole(tmp_path):
    target = tmp_path / "new folder" / f"{'é' * 120}.png"
    with replacing(target) as partial:
        partial.write_text("whole")
        assert partial.suffix == ".png"
        assert not target.exists()
    assert list(target.parent.iterdir()) == [target]
    assert target.read_text() == "whole"


@pytest.mark.parametrize(
    ("fault", "seen"),
    [(OSError(errno.ENOSPC, "No space"), FujisakiError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_keeps_the_old_file(tmp_path, fault, seen):
    target = tmp_path / "a.f0"
    target.write_text("old")
    with pytest.raises(seen), replacing(target) as partial:
        partial.write_text("half")
        raise fault
    assert list(tmp_path.iterdir()) == [target]
    assert target.read_text() == "old"


def test_links_and_rights_survive(tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to("real")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_places_that_take_no_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "file").touch()
    for name, cause in {"": "folder", "pipe": "device", "file/a": "a file stands"}.items():
        with pytest.raises(FujisakiError, match=cause):
            write_text(tmp_path / name, "text")


def test_an_input_is_recognised_under_another_name(tmp_path):
    (tmp_path / "a").touch()
    (tmp_path / "b").symlink_to("a")
    refuse_overwrite(tmp_path / "c", [tmp_path / "a", None])
    with pytest.raises(FujisakiError, match="also an input"):
        refuse_overwrite(tmp_path / "b", [tmp_path / "gone", tmp_path / "a"])
