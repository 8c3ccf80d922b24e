"""Building and running the C programs in programs/."""

import struct
import subprocess
from collections import Counter
from pathlib import Path

from chordplugins.audio.synth import play_chords
from chordplugins.features.signal import SignalBuilder
from chordplugins.host import manifest, wire
from chordplugins.host.encoding import encode_output
from chordplugins.host.installation import LIBRARY_NAME
from plugins import build
from tests.host.toys import Toy
from tests.hosts import install_plugins, run_host

PROGRAMS = Path(__file__).with_name("programs")
SANITIZED = ("-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all")
RECORDINGS = (["C:maj", "F:maj"], ["E:min", "D:maj", "G:maj"])
NEVER = 2**32 - 1


def message(tag, body=b""):
    return struct.pack("<4sI", tag, len(body)) + body


def ready(wait=NEVER):
    return message(b"REDY", struct.pack("<II", wire.VERSION, wait))


def compile_c(program, sources, *flags, compiler=("gcc",)):
    command = [*compiler, *build.C_FLAGS, f"-I{build.SOURCES}", *sources, *flags, "-o", program]
    subprocess.run([str(word) for word in command], check=True)
    return program


def fuzz(folder, seed, rounds):
    """How many of the mutated manifests, and of the replies, were accepted."""
    parsers = [build.SOURCES / f"{n}.c" for n in ("manifest", "results", "utf8", "wire", "worker")]
    program = compile_c(folder / "fuzz", [PROGRAMS / "fuzz.c", *parsers], *SANITIZED)
    builder = SignalBuilder()
    builder.push(play_chords(["C:maj"], 0.08, rate=11025))
    analysis = Toy().run(builder.finish(0.08))
    results = b"".join(encode_output(analysis, output) for output in Toy.outputs)
    replies = message(b"PART", wire.part(1, results)), message(b"BUSY"), message(b"DATA", results)
    (folder / "replies").write_bytes(ready(1) + b"".join(replies))
    (folder / "manifest").write_bytes(manifest.render([Toy, Toy], ["/python", "-I"]))
    command = [program, "manifest", "replies", str(seed), str(rounds)]
    # Refusing large allocations is much quicker than guarding them, and tries that path too.
    options = {"ASAN_OPTIONS": "allocator_may_return_null=1:max_allocation_size_mb=1"}
    done = subprocess.run(command, cwd=folder, env=options, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-4000:]
    return [int(count) for count in done.stdout.split()]


def run_cycles(folder, host, library, cycles, **options):
    """Run the command ``host``, which is host.c, and count the lines that it prints."""
    files = [folder / f"{number}.f32" for number in range(2)]
    for file, labels in zip(files, RECORDINGS, strict=True):
        play_chords(labels, 1.0, rate=22050).tofile(file)
    done = run_host([*host, library, cycles, *files], folder, **options)
    assert done.returncode == 0, done.stderr
    return Counter(done.stdout.splitlines())


def right_lines(cycles):
    return {" ".join([str(i), *labels]): 1 + cycles // 2 for i, labels in enumerate(RECORDINGS)}


def sanitized_cycles(folder, method, cycles):
    """`run_cycles` with a real worker, and a library built to report leaks and bad accesses."""
    library = install_plugins(folder, [method]) / LIBRARY_NAME
    compile_c(library, build.source_files(build.this_machine()), "-shared", "-fPIC", *SANITIZED)
    host = compile_c(folder / "host", [PROGRAMS / "host.c"], "-pthread", *SANITIZED)
    return run_cycles(folder, [host], library, cycles, timeout=120 + 3 * cycles)
