"""leadsheet's beats, bars, keys and sections, with madmom's and librosa's trackers beside ours.

python -m benchmarks.beats DATA/rendered/rwc-pop --agreement DATA/music/dev --billboard DATA

In each FOLDER an audio file has a .beats file of the same stem, and perhaps a .keys file.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import rhythm_scores as scores
from benchmarks.estimates import as_wav, estimate
from benchmarks.peers import MADMOM_TRACKER, add_cache_argument
from chordplugins import Events, Regions, analyse
from chordplugins.decoding.timeline import key_regions
from chordplugins.errors import AnnotationError, ChordPluginsError
from chordplugins.features.librosa_beats import load_librosa
from chordplugins.formats import read_beats
from chordplugins.rhythm.form import find_sections
from chordplugins.rhythm.metre import count_bars
from chordplugins.training.corpus import Song, load_corpus
from chordplugins.training.rhythm.billboard_records import load_records
from chordplugins.training.rhythm.recordings import composers_tempi

AUDIO_COLUMNS = ("Beat F", "Downbeat F", "One unit", "Metre right", "Bars right", "Key, weighted")
BILLBOARD_COLUMNS = (
    *("Tonic right", "Key, weighted", "Downbeat F", "Bars right"),
    *("Section edges", "Pairwise F"),
)
_SAME_TEMPO = 0.04


def score_audio(songs: Sequence[Song], truths: Sequence[np.ndarray]) -> list[list[float]]:
    """For each song, our figure in each of the `AUDIO_COLUMNS`; NaN where it is not known."""
    rows = []
    for song, truth in zip(songs, truths, strict=True):
        audio = _audio(song)
        analysis = analyse(audio, outputs=["beats", "key"])
        beats, keys = _table(analysis.output("beats", Events)), audio.with_suffix(".keys")
        key = np.nan
        if keys.exists():
            rows_of_keys = [line.split() for line in keys.read_text("utf-8").splitlines()]
            intervals = np.array([row[:2] for row in rows_of_keys], float)
            known = Regions(intervals, [row[2] for row in rows_of_keys])
            key = scores.key_scores(known, analysis.keys)[1]
        bars = scores.bars_right(truth, song.chords, beats, analysis.chords)
        rows.append([*scores.beat_scores(truth, beats), bars, key])
    return rows


def audio_rows(folder: Path, arguments: argparse.Namespace, is_agreement: bool) -> Iterator[str]:
    """Ours and the other trackers on one corpus; with ``is_agreement``, against madmom's beats."""
    songs = [song for song in load_corpus(folder) if song.audio][: arguments.songs]
    if not is_agreement:
        songs = [song for song in songs if _audio(song).with_suffix(".beats").exists()]
    if not songs:
        raise AnnotationError(f"{folder}: has no audio with beats")
    compared = songs if is_agreement else songs[: arguments.peer_songs]
    files = estimate(MADMOM_TRACKER.name, [_audio(song) for song in compared], arguments.cache)
    madmom = [np.loadtxt(file, ndmin=2).reshape(-1, 3)[:, 1:] for file in files]
    truths = madmom
    if not is_agreement:
        truths = [read_beats(_audio(song).with_suffix(".beats")) for song in songs]

    ours = score_audio(songs, truths)
    yield _row(folder.name, "ours", ours)
    librosa = [
        scores.beat_scores(truth, _librosa_beats(_audio(song)))
        for song, truth in zip(songs, truths, strict=True)
    ]
    yield _row(folder.name, "librosa", [[row[0], np.nan, row[2], *[np.nan] * 3] for row in librosa])
    if compared and not is_agreement:
        if len(compared) < len(songs):
            yield _row(folder.name, "ours", ours[: len(compared)])
        pairs = zip(truths, madmom, strict=False)
        yield _row(
            folder.name, "madmom", [[*scores.beat_scores(*p), np.nan, np.nan] for p in pairs]
        )


def billboard_row(data: Path, split: str) -> str:
    """From ready chroma and the experts' beats, whose positions in the bar are hidden."""
    rows = []
    for record in load_records(data, split):
        truth, chords = record.chart.beats, record.harmony.chords
        beats, _ = count_bars(truth[:, 0], record.harmony, None)
        sections = find_sections(record.harmony, beats, record.chart.sections.intervals[-1, 1])
        rows.append(
            [
                *scores.key_scores(record.chart.keys(record.labelled), key_regions(chords)),
                scores.beat_scores(truth, _table(beats))[1],
                scores.bars_right(truth, record.labelled, _table(beats), chords),
                *scores.section_scores(record.chart.sections, sections),
            ]
        )
    return _row("Billboard", split, rows)


def tempo_row(data: Path) -> str:
    """How often the tempo is the composer's, and how often a miss names his as the close call."""
    tempi = composers_tempi(data, "dev")
    right = named = 0
    for audio, bpm in tempi.items():
        found = analyse(audio, outputs=["tempo"]).output("tempo", Events).values
        assert found is not None
        is_his = np.abs(found / bpm - 1) < _SAME_TEMPO
        right, named = right + is_his[:1].sum(), named + is_his[1:].sum()
    return f"The composer's tempo: right on {right} of {len(tempi)}, and the close call on {named}."


def _librosa_beats(audio: Path) -> np.ndarray:
    """librosa's tracker with its defaults."""
    load_librosa()
    import librosa

    with TemporaryDirectory() as scratch:
        samples, _ = librosa.load(as_wav(audio, Path(scratch, "copy.wav")))
    _, times = librosa.beat.beat_track(y=samples, sr=22050, units="time")
    return np.column_stack([times, np.zeros(len(times))])


def _audio(song: Song) -> Path:
    assert song.audio is not None
    return song.audio


def _table(beats: Events) -> np.ndarray:
    return np.column_stack([beats.times, np.array(beats.labels, float)])


def _head(*titles: str) -> str:
    return f"| {' | '.join(titles)} |\n|---|---|" + "---:|" * (len(titles) - 2)


def _row(name: str, kind: str, songs: Sequence[Sequence[float]]) -> str:
    known = [column[~np.isnan(column)] for column in np.array(songs, float).T]
    cells = (f"{column.mean():.3f}" if len(column) else "" for column in known)
    return f"| {name} | {kind} | {len(songs)} | {' | '.join(cells)} |"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folders", nargs="*", type=Path, metavar="FOLDER")
    add("--songs", type=int, metavar="N", help="only the first N of each folder")
    add("--peer-songs", type=int, default=0, metavar="N", help="run madmom, which is slow, on N")
    add("--agreement", type=Path, metavar="FOLDER", help="a corpus to score against madmom's beats")
    add("--billboard", type=Path, metavar="DATA", help="the folder of billboard and its charts")
    add("--tempi", type=Path, metavar="DATA", help="the folder of music/tempi.tsv")
    add("--split", default="test", help="of Billboard (default: %(default)s)")
    add_cache_argument(parser)
    arguments = parser.parse_args(argv)
    corpora = [(folder, False) for folder in arguments.folders]
    corpora += [(arguments.agreement, True)] if arguments.agreement else []
    if corpora:
        print(_head("Set", "Tracker", "Songs", *AUDIO_COLUMNS))
    for folder, is_agreement in corpora:
        for line in audio_rows(folder, arguments, is_agreement):
            print(line, flush=True)
    if arguments.billboard:
        print("\n" + _head("Set", "Split", "Records", *BILLBOARD_COLUMNS))
        print(billboard_row(arguments.billboard, arguments.split))
    if arguments.tempi:
        print("\n" + tempo_row(arguments.tempi))


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"beats: {error}")
