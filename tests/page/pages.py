"""Making pages, and reading what is in them without a browser."""

import json
import re
from base64 import b64decode
from dataclasses import replace

import soundfile

from chordplugins.audio.synth import play_chords


def save_page(analysis, folder, **options):
    """With a recording of the analysis's chords."""
    recording, page = folder / "song.wav", folder / "song.html"
    chords = analysis.chords
    soundfile.write(recording, play_chords(chords.labels, chords.durations, rate=8000), 8000)
    replace(analysis, source=recording).save(page, **options)
    return page


def _element(page, identifier):
    return re.search(f'id="{identifier}">(.*?)</script>', page.read_text("utf-8"))[1]


def data_in(page):
    return json.loads(_element(page, "song"))


def audio_in(page):
    return b64decode(_element(page, "recording"))


def chords_in(page):
    data = data_in(page)
    return [data["chords"][heard["chord"]]["label"] for heard in data["heard"]]
