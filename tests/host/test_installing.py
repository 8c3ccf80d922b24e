"""`install`, `uninstall` and `doctor`."""

import errno
import os
from pathlib import Path

import pytest

from chordplugins import Parameter, method_names
from chordplugins.cli import main
from chordplugins.errors import ChordPluginsError
from chordplugins.host import plugin_folders
from chordplugins.host.descriptors import check_declaration
from chordplugins.host.installation import FILE_NAMES, LIBRARY_NAME, MANIFEST_NAME
from tests import hosts
from tests.command import run_command
from tests.host.toys import Toy
from tests.recordings import CHORDS


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("VAMP_PATH", raising=False)
    return tmp_path


@pytest.fixture
def plugins(tmp_path, monkeypatch):
    """Where VAMP_PATH points, with everything installed."""
    folder = tmp_path / "my plugins" / "vämp"
    monkeypatch.setenv("VAMP_PATH", f"{folder}:{tmp_path / 'second'}")
    assert main(["install"]) == 0
    return folder


def test_install_makes_the_folder_that_hosts_search_and_names_it(home, capsys):
    assert main(["install"]) == 0
    assert str(home / "vamp") in capsys.readouterr().out
    assert sorted(file.name for file in (home / "vamp").iterdir()) == sorted(FILE_NAMES)
    environment = {"HOME": str(home), "PATH": os.defpath}
    listed = hosts.run_host(["vamp-simple-host", "--list-ids"], None, env=environment).stdout
    assert {f"vamp:chordplugins:{name}" for name in method_names()} <= set(listed.split())


def test_install_follows_a_vamp_path_with_a_space(plugins, audio):
    assert [f.label for f in hosts.simple_host(plugins, "papadopoulos:chords", audio)] == CHORDS


def test_install_replaces_an_earlier_copy_where_it_is(home):
    main(["install", "--dir", str(home / ".vamp")])
    main(["install"])
    assert not (home / "vamp").exists()


def test_install_says_when_hosts_will_not_look_there(home, capsys):
    main(["install", "--dir", str(home / "elsewhere")])
    assert "VAMP_PATH" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("system", "folder", "advice"),
    [
        ("linux", "vamp", "sudo"),
        ("darwin", "Library/Audio/Plug-Ins/Vamp", "sudo"),
        ("win32", "Programs/Vamp Plugins", "Run as administrator"),
    ],
)
def test_each_system_has_its_folder_and_its_advice(
    home, monkeypatch, capsys, system, folder, advice
):
    def refuse(*_, **__):
        # The tests may run as root, whom no folder refuses.
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(plugin_folders, "sys", type("sys", (), {"platform": system}))
    monkeypatch.setenv("PROGRAMFILES", str(home / "Programs"))
    monkeypatch.setattr(Path, "mkdir", refuse)
    assert main(["install"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert str(home / folder) in line
    assert advice in line


def test_uninstall_removes_our_files_and_no_others(plugins, capsys):
    (plugins / "other.so").touch()
    assert main(["uninstall"]) == 0
    assert [file.name for file in plugins.iterdir()] == ["other.so"]
    assert main(["uninstall"]) == 0
    assert "Nothing to remove" in capsys.readouterr().out


@pytest.mark.parametrize(
    "parameter",
    [
        Parameter.switch("two words", "Any", "Any", default=True),
        Parameter.number("level", "Any", "Any", default=0, minimum=0, maximum=float("inf")),
        Parameter.number("level", "Any", "Any", default=2, minimum=0, maximum=1),
    ],
)
def test_a_declaration_that_hosts_would_refuse_is_named(parameter):
    with pytest.raises(ChordPluginsError, match=parameter.identifier):
        check_declaration(type("Odd", (Toy,), {"parameters": (parameter,)}))


def test_doctor_plays_chords_through_the_library(plugins, capsys):
    assert main(["doctor", "papadopoulos"]) == 0
    assert "papadopoulos loads, and hears C:maj A:min F:maj G:maj" in capsys.readouterr().out


def cut_off(file):
    file.write_bytes(file.read_bytes()[:-200])


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda folder: main(["uninstall"]), "not installed"),
        (lambda folder: (folder / "chordplugins.n3").unlink(), "missing"),
        (lambda folder: cut_off(folder / MANIFEST_NAME), "damaged"),
        (lambda folder: cut_off(folder / LIBRARY_NAME), "out of date"),
        (lambda folder: hosts.install_plugins(folder, ["papadopoulos"]), "out of date"),
    ],
    ids=["uninstalled", "no RDF", "manifest", "library", "fewer plugins"],
)
def test_doctor_names_the_cause_and_the_cure(plugins, capsys, harm, cause):
    harm(plugins)
    assert main(["doctor"]) == 1
    *_, problem, cure = capsys.readouterr().out.splitlines()
    assert problem.startswith("problem")
    assert cause in problem
    assert cure.endswith("run 'chordplugins install'")


def test_doctor_notes_a_second_copy(plugins, tmp_path, capsys):
    main(["install", "--dir", str(tmp_path / "second")])
    assert main(["doctor", "papadopoulos"]) == 0
    assert f"another copy in {tmp_path / 'second'}" in capsys.readouterr().out


def test_doctor_reports_a_plugin_that_starts_and_then_dies(toys, toy_package):
    done = run_command("doctor", "--dir", toys, "toy", "doomed", env=toy_package)
    assert done.returncode == 1
    assert "toy loads" in done.stdout
    assert "doomed: the worker ended with signal 9" in done.stdout
