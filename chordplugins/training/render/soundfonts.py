"""Finding soundfonts, and unpacking compressed ones."""

import io
import struct
from pathlib import Path

import numpy as np
import soundfile

from chordplugins._support.atomic import write_whole
from chordplugins.errors import MissingToolError, UsageError

# A soundfont's chunks, by the name of their list and their own.
Lists = dict[bytes, dict[bytes, bytes]]

# Each name's Debian package and file.
SOUNDFONTS = {
    "fluid": ("fluid-soundfont-gm", "/usr/share/sounds/sf2/FluidR3_GM.sf2"),
    "timgm6mb": ("timgm6mb-soundfont", "/usr/share/sounds/sf2/TimGM6mb.sf2"),
    "csound": ("csound-soundfont", "/usr/share/sounds/sf2/sf_GMbank.sf2"),
    "musescore": (
        "musescore-general-soundfont",
        "/usr/share/sounds/sf3/MuseScore_General_Full.sf3",
    ),
}
#: musescore is kept for evaluation, and timgm6mb for the tests.
TRAINING_SOUNDFONTS = ("fluid", "csound")

SAMPLE_HEADER = np.dtype(
    [("name", "S20"), ("span", "<u4", 2), ("loop", "<u4", 2), ("pitch", "V8"), ("kind", "<u2")]
)
_VORBIS = 0x10
_GAP = bytes(2 * 46)  # the format asks for 46 zeros after each sample


def find_soundfont(name: str) -> Path:
    """The file of one of `SOUNDFONTS`, or ``name`` itself if that is a soundfont file."""
    package, file = SOUNDFONTS.get(name, (None, name))
    path = Path(file).absolute()
    if path.is_file():
        with path.open("rb") as stream:
            if stream.read(12)[8:] != b"sfbk":
                raise UsageError(f"{name}: not a soundfont")
        return path
    if package:
        raise MissingToolError(f"the soundfont {name} is missing: sudo apt install {package}")
    raise UsageError(f"{name}: no such soundfont; give a file, or one of {', '.join(SOUNDFONTS)}")


def unpacked(soundfont: Path, folder: Path) -> Path:
    """``soundfont``, or if it is an SF3 file, the same as SF2 in ``folder``.

    fluidsynth would decode an SF3's Vorbis samples again for each piece, which takes several times
    as long as playing it.
    """
    if soundfont.suffix.lower() != ".sf3":
        return soundfont
    try:
        content = _as_sf2(soundfont.read_bytes())
    except (KeyError, ValueError, struct.error, soundfile.SoundFileError) as error:
        raise UsageError(f"{soundfont}: a damaged soundfont") from error
    path = folder / f"{len(list(folder.iterdir()))}-{soundfont.stem}.sf2"
    write_whole(path, content)
    return path


def _as_sf2(content: bytes) -> bytes:
    lists = split_lists(content)
    packed = lists[b"sdta"][b"smpl"]
    headers = np.frombuffer(lists[b"pdta"][b"shdr"], SAMPLE_HEADER).copy()
    samples = bytearray()
    for header in headers[:-1]:
        start, end = header["span"].tolist()
        if header["kind"] & _VORBIS:
            decoded = soundfile.read(io.BytesIO(packed[start:end]), dtype="float32")[0]
            sample = (decoded.clip(-1, 1) * 32767).astype("<i2").tobytes()
        else:
            sample = packed[2 * start : 2 * end]
            header["loop"] -= start
        header["span"] = len(samples) // 2, (len(samples) + len(sample)) // 2
        header["loop"] += len(samples) // 2
        header["kind"] = int(header["kind"]) & ~_VORBIS
        samples += sample + _GAP
    lists[b"INFO"][b"ifil"] = struct.pack("<HH", 2, 1)
    lists[b"sdta"] = {b"smpl": bytes(samples)}
    lists[b"pdta"][b"shdr"] = headers.tobytes()
    return join_lists(lists)


def split_lists(content: bytes) -> Lists:
    return {body[:4]: dict(_chunks(body[4:])) for _, body in _chunks(content[12:])}


def join_lists(lists: Lists) -> bytes:
    bodies = (name + _joined(*chunks.items()) for name, chunks in lists.items())
    return _joined((b"RIFF", b"sfbk" + _joined(*((b"LIST", body) for body in bodies))))


def _chunks(content: bytes) -> list[tuple[bytes, bytes]]:
    chunks, start = [], 0
    while start + 8 <= len(content):
        name, size = struct.unpack_from("<4sI", content, start)
        chunks.append((name, content[start + 8 : start + 8 + size]))
        start += 8 + size
    return chunks


def _joined(*chunks: tuple[bytes, bytes]) -> bytes:
    return b"".join(
        part for name, body in chunks for part in (name, struct.pack("<I", len(body)), body)
    )
