"""A MIDI file to play beside the recording, so its repeats are as they were heard."""

from dataclasses import replace

from chordplugins.analysis import Analysis
from chordplugins.charts.writers import midi
from chordplugins.formats.options import Options


def write(analysis: Analysis, options: Options) -> bytes:
    return midi.write(replace(options, unfold=True).chart_of(analysis), options.instrument)
