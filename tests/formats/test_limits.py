"""Files that are too large, too deep or damaged get one line, within bounds on memory and time."""

import bz2
import json
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chordplugins.errors import AnnotationError
from chordplugins.formats import FORMATS, Options
from chordplugins.formats.conversion import load_for
from tests.formats.examples import SAMPLES, seeded

READ_UNDER_CAPS = """
import resource, sys
from chordplugins.errors import AnnotationError
from chordplugins.formats import read_chords
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 500 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[1:]:
    try:
        print(read_chords(path))
    except AnnotationError as error:
        print(error)
"""
LAUGHS = "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(12))


def test_past_a_limit_the_refusal_is_quick_and_clear(tmp_path):
    cases = {
        "huge.lab": (b"", "over the limit of 128 MB"),
        "bomb.sv": (bz2.compress(b" " * 2**20) * 4000, "over the limit of 128 MB"),
        "long.lab": (b"0 1 C\n" * 600_000, "over the limit of 250,000 rows"),
        "wide.csv": (b"0," * 10**6, "line 1: over the limit of 2000 characters"),
        "deep.jams": (b'{"a":' * 100_000, "deeper than the limit of 100 levels"),
        "nested.jams": (b"[" * 101 + b"]" * 101, "deeper than the limit of 100 levels"),
        "many.jams": (b"[" + b"[]," * 9_000_000, "over the limit of 16,000,000 values"),
        "deep.svl": (b"<sv>" * 100_000, "deeper than the limit of 100 levels"),
        "laughs.svl": (
            f'<!DOCTYPE sv [<!ENTITY a0 "ha">{LAUGHS}]><sv>&a12;</sv>'.encode(),
            "entit",
        ),
    }
    for name, (content, _) in cases.items():
        (tmp_path / name).write_bytes(content)
    with (tmp_path / "huge.lab").open("wb") as sparse:
        sparse.truncate(4 * 2**30)
    command = [sys.executable, "-c", READ_UNDER_CAPS, *cases]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for (name, (_, cause)), line in zip(cases.items(), done.stdout.splitlines(), strict=True):
        assert line.startswith(f"{name}: ")
        assert cause in line


def convert_or_refuse(path):
    """Whatever is read can be written again, and is in order."""
    with suppress(AnnotationError):
        for name in ("jams", "svl", "chart"):
            analysis, options = load_for(FORMATS[name], path, Options())
            assert (analysis.chords.durations > 0).all()
            assert FORMATS[name].render(analysis, options)


@pytest.mark.filterwarnings("ignore::chordplugins.errors.ChordPluginsWarning")
@pytest.mark.parametrize("suffix", ["lab", "csv", "svl", "jams"])
@settings(seeded, max_examples=60)
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(tmp_path, suffix, data):
    content = (SAMPLES / f"0.1.0.{suffix}").read_bytes()
    start = data.draw(st.integers(0, len(content)))
    patch = data.draw(st.text('0159-e.,;"\t\n #<N', max_size=4).map(str.encode) | st.binary())
    end = start + data.draw(st.integers(0, 8))
    (tmp_path / "damaged").write_bytes(content[:start] + patch + content[end:])
    convert_or_refuse(tmp_path / "damaged")


@pytest.mark.filterwarnings("ignore::chordplugins.errors.ChordPluginsWarning")
@settings(seeded, max_examples=150)
@given(data=st.data())
def test_jams_with_a_value_of_the_wrong_kind_is_read_or_refused(tmp_path, data):
    jam = json.loads((SAMPLES / "0.1.0.jams").read_bytes())
    places, parts = [], [jam]
    for part in parts:
        keys = list(part) if isinstance(part, dict) else range(len(part))
        places += [(part, key) for key in keys]
        parts += [part[key] for key in keys if isinstance(part[key], dict | list)]
    part, key = places[data.draw(st.integers(0, len(places) - 1))]
    odd = [None, True, -1, 0, 1e300, 10**400, float("nan"), "", "beat", "chord", [], [[]], {}]
    part[key] = data.draw(st.sampled_from(odd))
    (tmp_path / "odd.jams").write_text(json.dumps(jam))
    convert_or_refuse(tmp_path / "odd.jams")
