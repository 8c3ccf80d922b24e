"""What an earlier release installed keeps working in a host. Never change the samples."""

import os
import platform
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from chordplugins import Output, Parameter, find_method
from chordplugins.cli import main
from chordplugins.errors import ChordPluginsError
from chordplugins.host import descriptors, manifest
from chordplugins.host.installation import LIBRARY_NAME, MANIFEST_NAME
from chordplugins.host.upgrades import match_manifest
from chordplugins.host.wire import Opening
from tests import hosts
from tests.host.toys import Toy
from tests.recordings import CHORDS

SAMPLES = Path(__file__).with_name("samples")
RELEASED = (SAMPLES / "0.1.0.manifest").read_text("utf-8")
# What plugins/build.py made of that release's sources. It speaks version 1 of the wire.
RELEASED_LIBRARY = SAMPLES / f"0.1.0-linux-{platform.machine()}.library"

# The next version of the toys' package.
GROWTH = """
from dataclasses import replace

class Grown(Toy):
    parameters = (
        *Toy.parameters[:4],
        replace(Toy.parameters[4], choices=(*Toy.parameters[4].choices, "sings"), maximum=5),
        Parameter.integer("added", "Added", "Any", default=7, minimum=0, maximum=9),
    )
    outputs = (*Toy.outputs, Output("added", "Added", "Never asked for", "events"))

Toy = Grown
"""


def released_plugins():
    """For each plugin: its fingerprint, and the fields of its parameters and of its outputs."""
    plugins = {}
    for kind, *fields in (line.split("\t") for line in RELEASED.splitlines()):
        if kind == "plugin":
            plugin = plugins[fields[0]] = {"fingerprint": fields[6], "parameter": [], "output": []}
        elif kind in ("parameter", "output"):
            plugin[kind].append(fields)
    return plugins


def old_fingerprint(method):
    return descriptors.checksum(*descriptors.parameters_of(method), *descriptors.outputs_of(method))


@pytest.fixture
def released(tmp_path):
    folder = hosts.install_plugins(tmp_path)
    content = RELEASED.encode().replace(b"\t/python\t", b"\t%s\t" % os.fsencode(sys.executable))
    (folder / MANIFEST_NAME).write_bytes(content)
    shutil.copy(RELEASED_LIBRARY, folder / LIBRARY_NAME)
    return folder


@pytest.mark.parametrize("name", ["leadsheet", "bello"])
def test_the_released_library_and_manifest_still_give_chords_in_a_host(released, audio, name):
    options = {"parameters": {"notation": 1}}
    [features] = hosts.vamp_collect(released, [f"{name}:chords"], audio, **options)
    wanted = [label.replace(":maj", "").replace(":min", "m") for label in CHORDS]
    assert [feature.label for feature in features] == wanted


def test_doctor_still_suggests_install(released, capsys):
    assert main(["doctor", "--dir", str(released)]) == 1
    assert "run 'chordplugins install" in capsys.readouterr().out


@pytest.mark.parametrize(("name", "plugin"), released_plugins().items())
def test_released_parameters_and_outputs_are_served_and_keep_their_indices(name, plugin):
    method = find_method(name)
    defaults = [float(fields[6]) for fields in plugin["parameter"]]
    opening = Opening(44100, 1, 1024, name, plugin["fingerprint"], defaults)
    settings, outputs = match_manifest(method, opening)
    assert list(settings) == [fields[0] for fields in plugin["parameter"]]
    assert [output.identifier for output in outputs] == [fields[0] for fields in plugin["output"]]
    assert [p.identifier for p in descriptors.host_parameters(method)][: len(settings)] == [
        *settings
    ]
    assert descriptors.host_outputs(method)[: len(outputs)] == outputs


@pytest.mark.parametrize("fingerprint", [old_fingerprint, descriptors.fingerprint])
def test_another_packages_plugin_may_grow(tmp_path, toy_package, audio, fingerprint):
    package = shutil.copytree(toy_package["PYTHONPATH"], tmp_path / "package")
    with (package / "toys.py").open("a") as source:
        source.write(GROWTH)
    folder = hosts.install_plugins(tmp_path / "vamp", ["mauch"])
    content = manifest.render([Toy], [*manifest.worker_command(), str(package)])
    written = descriptors.fingerprint(Toy).encode()
    (folder / MANIFEST_NAME).write_bytes(content.replace(written, fingerprint(Toy).encode()))

    options = {"parameters": {"count": 5, "notation": 1}}
    [[said]] = hosts.vamp_collect(folder, ["toy:settings"], audio, **options)
    assert {"count=5", "manner=well", "added=7", "notation=leadsheet"} <= set(said.label.split())


def served(numbers, **changes):
    opening = Opening(44100, 1, 1024, "toy", descriptors.fingerprint(Toy), numbers)
    return match_manifest(type("Changed", (Toy,), changes), opening)


def test_parameters_choices_and_outputs_are_matched_by_name():
    manner = Parameter.choice("manner", "M", "M", default="new", choices=("new", "toils", "well"))
    outputs = (Output("added", "Added", "Any", "events"), *Toy.outputs[::-1])
    parameters = (manner, *Toy.parameters[:3][::-1])
    settings, sent = served([0.5, 4, 0, 3, 2], parameters=parameters, outputs=outputs)
    assert list(settings.values()) == [0.5, 4, False, "toils", "roman"]
    assert tuple(sent) == Toy.outputs


@pytest.mark.parametrize(
    "changes",
    [
        {"outputs": Toy.outputs[:-1]},
        {"outputs": (*Toy.outputs, Output("length", "L", "L", "events", bins=("a", "b")))},
        {"parameters": Toy.parameters[1:]},
        {"parameters": (*Toy.parameters, replace(Toy.parameters[0], unit="%"))},
        {"parameters": (*Toy.parameters, replace(Toy.parameters[4], choices=("well", "raises")))},
    ],
    ids=["lost output", "other bins", "lost parameter", "other unit", "lost choice"],
)
def test_what_would_be_misread_is_refused(changes):
    with pytest.raises(ChordPluginsError, match="run 'chordplugins install'"):
        served([0.5, 4, 0, 3, 2], **changes)
