"""Running our plugins and the peers on songs, with a disk cache of their chords.

The cache is keyed by the audio's content, and for our plugins also by the code and the models.
"""

from __future__ import annotations

import hashlib
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from tqdm import tqdm

import chordplugins
from benchmarks.peers import MADMOM_TRACKER, PEER_RATE, PEERS, Peer
from chordplugins._support.atomic import write_whole
from chordplugins.errors import ChordPluginsError
from chordplugins.formats import FORMATS

# This bounds the number of decoded WAV files that are on the disk at once.
_SONGS_PER_PROCESS = 50
_NO_EFFECT_ON_CHORDS = ("cli", "evaluation", "formats", "host", "training")


def estimate(system: str, songs: Sequence[Path], folder: Path) -> list[Path]:
    """The .lab file that ``system`` gives for each song, under the cache ``folder``."""
    peer = {**PEERS, MADMOM_TRACKER.name: MADMOM_TRACKER}.get(system)
    version = _digest([repr(peer.environment).encode()]) if peer else _package_digest()
    kept = folder / "estimates" / f"{system}-{version}"
    kept.mkdir(parents=True, exist_ok=True)
    labs = [kept / f"{_digest([song.read_bytes()])}.lab" for song in songs]
    jobs = [(song, lab) for song, lab in zip(songs, labs, strict=True) if not lab.exists()]
    if peer:
        for first in range(0, len(jobs), _SONGS_PER_PROCESS):
            _run_peer(peer, jobs[first : first + _SONGS_PER_PROCESS], folder)
    else:
        for song, lab in tqdm(jobs, system, disable=None, leave=False):
            analysis = chordplugins.analyse(song, method=system, outputs=())
            write_whole(lab, FORMATS["lab"].render(analysis))
    return labs


def _run_peer(peer: Peer, jobs: Sequence[tuple[Path, Path]], folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        decoded = [(as_wav(song, Path(scratch, f"{lab.stem}.wav")), lab) for song, lab in jobs]
        command = peer.command(decoded, folder)
        _check(command.arguments, command.environment, peer.title)


def as_wav(song: Path, wav: Path) -> Path:
    """Every peer gets the same samples, whichever formats it can decode itself."""
    decode = ["ffmpeg", "-nostdin", "-v", "error", "-y", "-i", str(song.resolve())]
    _check([*decode, "-ac", "1", "-ar", str(PEER_RATE), str(wav)], None, f"ffmpeg on {song}")
    return wav


def _check(arguments: list[str], environment: dict[str, str] | None, title: str) -> None:
    try:
        result = subprocess.run(arguments, env=environment, capture_output=True, text=True)
    except OSError as error:
        raise ChordPluginsError(f"{title} did not start: {error}") from error
    if result.returncode:
        raise ChordPluginsError(f"{title} failed:\n{result.stderr[-2000:]}")


@cache
def _package_digest() -> str:
    package = Path(chordplugins.__file__).parent
    return _digest(
        path.read_bytes()
        for path in sorted(package.rglob("*"))
        if path.suffix in (".py", ".npz")
        and path.relative_to(package).parts[0] not in _NO_EFFECT_ON_CHORDS
    )


def _digest(contents: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for content in contents:
        digest.update(content)
    return digest.hexdigest()[:16]
