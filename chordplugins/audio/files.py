"""Decoding audio files."""

import os
from collections.abc import Iterable

import soundfile

from chordplugins.audio.stream import AudioStream
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal

AUDIO_SUFFIXES = frozenset({".wav", ".flac", ".ogg", ".opus", ".mp3", ".m4a", ".aif", ".aiff"})


def read_file(path: str | os.PathLike[str], transforms: Iterable[FrameTransform] = ()) -> Signal:
    try:
        with soundfile.SoundFile(path) as file:
            stream = AudioStream(file.samplerate, file.channels, transforms)
            while len(block := file.read(1 << 16, "float32", always_2d=True)):
                stream.push(block)
    except soundfile.SoundFileError:
        import av

        with av.open(os.fspath(path)) as container:
            track = container.streams.audio[0]
            stream = AudioStream(track.rate, track.channels, transforms)
            converter = av.AudioResampler("fltp", frame_size=1 << 15)
            for frame in [*container.decode(track), None]:
                for converted in converter.resample(frame):
                    stream.push(converted.to_ndarray().T)
    return stream.finish()
