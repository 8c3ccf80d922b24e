import pytest

from chordplugins._support.atomic import write_whole
from chordplugins.errors import WriteError


def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    (real := tmp_path / "real.lab").write_text("old")
    real.chmod(0o600)
    (link := tmp_path / "link.lab").symlink_to(real)
    write_whole(link, b"new")
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o600)
    assert set(tmp_path.iterdir()) == {real, link}


@pytest.mark.parametrize(
    ("name", "cause"), [("file/a.lab", "Not a directory"), ("a" * 300, "File name too long")]
)
def test_an_impossible_name_is_reported_and_leaves_nothing(tmp_path, name, cause):
    (tmp_path / "file").touch()
    with pytest.raises(WriteError, match=f"{name}: cannot write: {cause}"):
        write_whole(tmp_path / name, b"new")
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
