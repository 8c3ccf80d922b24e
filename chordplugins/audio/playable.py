"""Whether Sonic Visualiser can open a recording, on every system that it runs on."""

from pathlib import Path

import soundfile

from chordplugins.audio.decoded import LOSSLESS_SIGNATURES

# It chooses its decoder by the suffix, so the suffix must also suit the content.
_LIBSNDFILE_SUFFIXES = {
    "WAV": (".wav",),
    "WAVEX": (".wav",),
    "RF64": (".wav", ".rf64"),
    "W64": (".w64",),
    "AIFF": (".aif", ".aiff"),
    "FLAC": (".flac",),
}
_FFMPEG_SUFFIXES = {
    ("mp3", "mp3"): (".mp3",),
    ("ogg", "vorbis"): (".ogg", ".oga"),
    ("ogg", "opus"): (".opus",),
}


def opens_in_sonic_visualiser(path: Path) -> bool:
    """Whether the content of the file at ``path`` is of a kind that it reads, under that name."""
    return path.is_file() and path.suffix.lower() in _suitable_suffixes(path)


def _suitable_suffixes(path: Path) -> tuple[str, ...]:
    with path.open("rb") as file:
        if file.read(4) not in LOSSLESS_SIGNATURES:
            from chordplugins.audio import ffmpeg

            return _FFMPEG_SUFFIXES.get(ffmpeg.container_and_codec(file), ())
        file.seek(0)
        try:
            with soundfile.SoundFile(file) as sound:
                if sound.subtype.startswith("MPEG"):
                    return ()
                return _LIBSNDFILE_SUFFIXES.get(sound.format, ())
        except soundfile.SoundFileError:
            return ()
