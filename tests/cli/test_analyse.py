"""The analyse and list commands, run in this process."""

import json
import re

import jams
import pytest

from chordplugins import __version__, analyse, find_method, method_names
from chordplugins.batch.jobs import Recipe
from chordplugins.cli import main
from chordplugins.formats import FORMATS, read_chords
from chordplugins.registry import DEFAULT_METHOD
from tests.recordings import CHORDS, assert_same_chords, write_song


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_song(tmp_path / "song.wav")
    return tmp_path


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def labels(lines):
    return [line.split("\t")[2] for line in lines.splitlines()]


@pytest.mark.parametrize("command", ["analyse", "analyze"])
def test_lines_are_printed_and_are_the_apis(run, command):
    status, out, err = run(f"{command} song.wav")
    assert (status, err) == (0, "")
    assert out == "".join(f"{a:.6f}\t{b:.6f}\t{c}\n" for a, b, c in analyse("song.wav").chords)
    assert labels(out) == CHORDS


def test_lines_follow_the_notation_and_lab_stays_harte(run):
    assert labels(run("analyse song.wav -p notation=leadsheet")[1]) == ["C", "F", "Am", "G"]
    assert labels(run("analyse song.wav -p notation=roman")[1]) == ["I", "IV", "vi", "V"]
    assert labels(run("analyse song.wav -p notation=roman -f lab")[1]) == CHORDS


def test_options_may_stand_between_the_files(run, folder):
    write_song(folder / "other.wav", ["E:maj"])
    status, out, _ = run("analyse song.wav -p notation=leadsheet other.wav -j 2")
    assert status == 0
    shown = [line.split("\t")[-1] for line in out.splitlines()]
    assert shown == ["# song.wav", "C", "F", "Am", "G", "# other.wav", "E"]


@pytest.mark.parametrize("name", ["out.lab", "new/out.JAMS", "out.csv"])
def test_a_file_takes_its_format_from_the_suffix(run, name):
    assert run(f"analyse song.wav -o {name}") == (0, "", "")
    assert_same_chords(read_chords(name), analyse("song.wav").chords, 1e-3)


def test_a_folder_gets_jams_unless_told_otherwise(run, folder):
    assert run("analyse song.wav -o out/") == (0, "", "")
    assert [path.name for path in (folder / "out").glob("[!.]*")] == ["song.jams"]
    assert run("analyse song.wav -o out -f lab -f chart")[0] == 0
    assert {path.suffix for path in (folder / "out").glob("song.*")} == {".jams", ".lab", ".chart"}


def test_method_parameters_and_included_outputs_reach_the_jams(run):
    run("analyse song.wav -m papadopoulos -p harmonics=4 --include chroma,subchords -o a.jams")
    sandboxes = [annotation.sandbox for annotation in jams.load("a.jams").annotations]
    assert {"chords", "chroma", "subchords"} <= {sandbox.output for sandbox in sandboxes}
    assert "basschroma" not in {sandbox.output for sandbox in sandboxes}
    assert (sandboxes[0].method, sandboxes[0].parameters["harmonics"]) == ("papadopoulos", 4)


def test_a_text_format_is_printed_with_its_options(run):
    assert re.search(r"C\b.*F\b.*Am.*G\b", run("analyse song.wav -f chart")[1], re.S)
    assert re.search(r"D\b.*G\b.*Bm.*A\b", run("analyse song.wav -f chart --transpose 2")[1], re.S)
    assert re.search(r"G\b.*C\b.*Em.*D\b", run("analyse song.wav -f chart --capo 5")[1], re.S)
    assert json.loads(run("analyse song.wav -f jams")[1])["file_metadata"]["duration"] == 8


def test_only_what_the_formats_show_is_computed():
    plugin = find_method(DEFAULT_METHOD)()
    assert Recipe(DEFAULT_METHOD, plugin.settings, ("lab",)).outputs(plugin) == []
    for_jams = Recipe(DEFAULT_METHOD, plugin.settings, ("jams",)).outputs(plugin)
    assert "tuning" in for_jams
    assert set(for_jams) <= set(FORMATS["jams"].outputs)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: COMMAND"),
        ("analyse", "required: AUDIO"),
        ("analyse song.wav --fast", "unrecognized arguments: --fast"),
        ("analyse song.wav -m nobody", "allowed: leadsheet"),
        ("analyse song.wav -p colour=red", "no parameter 'colour'; allowed:"),
        ("analyse song.wav -p notation=tab", "allowed: harte"),
        ("analyse song.wav -p notation", "NAME=VALUE"),
        ("analyse song.wav -f pdf", "allowed: jams"),
        ("analyse song.wav -o out", "end it with / for a folder"),
        ("analyse song.wav -f lab -f jams", "need a folder"),
        ("analyse song.wav other.wav -o a.lab", "need a folder"),
        ("analyse song.wav --include colour -o out/", "no output 'colour'"),
        ("analyse song.wav -j 0", "above 0"),
        ("list nobody", "allowed: leadsheet"),
    ],
)
def test_wrong_usage_exits_with_2_and_writes_nothing(run, folder, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert message in err
    assert [path.name for path in folder.iterdir()] == ["song.wav"]


def test_a_bad_file_is_one_line_and_exits_with_1(run):
    message = "chordplugins: gone.wav: cannot read: No such file or directory\n"
    assert run("analyse gone.wav") == (1, "", message)


def test_a_damaged_file_is_one_warning_and_exits_with_0(run, folder):
    (folder / "song.wav").write_bytes((folder / "song.wav").read_bytes()[:176444])
    status, out, err = run("analyse song.wav")
    assert (status, labels(out)) == (0, CHORDS[:2])
    assert re.fullmatch(r"chordplugins: warning: song.wav: it is cut off.*4.0 s.*\n", err)


@pytest.mark.parametrize(
    "line",
    [
        "song.wav -f lab -o song.wav",
        "song.wav -f lab -o new/../song.wav",
        "song.wav -o link.lab",
        "song.wav -o hard.lab",
        "hard.lab -f lab -o .",
        "song.wav --reference song.lab -f lab -o .",
    ],
)
def test_an_output_never_overwrites_an_input(run, folder, line):
    (folder / "link.lab").symlink_to("song.wav")
    (folder / "hard.lab").hardlink_to("song.wav")
    (folder / "song.lab").write_text("0 8 C:maj\n")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    status, _, err = run(f"analyse {line}")
    assert status == 2
    assert "also an input" in err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_version(run):
    assert run("--version") == (0, f"chordplugins {__version__}\n", "")


def test_list_shows_every_method_with_the_default_first(run):
    status, out, _ = run("list")
    assert status == 0
    assert [line.split()[0] for line in out.splitlines()] == method_names()
    assert re.match(f"{DEFAULT_METHOD} .*the default", out)
    assert all(find_method(name).description in out for name in method_names())


@pytest.mark.parametrize("method", method_names())
def test_list_shows_a_methods_declaration(run, method):
    plugin, (_, out, _) = find_method(method), run(f"list {method}")
    for declared in (*plugin.parameters, *plugin.outputs):
        assert re.search(f"^  {declared.identifier} +{re.escape(declared.description)}", out, re.M)
    assert all(parameter.allowed in out for parameter in plugin.parameters)
