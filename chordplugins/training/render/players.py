"""The band's players, who improvise in a `Style`. Times here are in beats, not yet seconds."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import Chord
from chordplugins.training.render import voicings
from chordplugins.training.render.instruments import BASS_PROGRAMS, INSTRUMENTS, WEIGHTS, Instrument
from chordplugins.training.render.piece import Note, Part, pick
from chordplugins.training.render.styles import Style, blurred
from chordplugins.training.render.textures import Texture

_KICKS, _SNARES, _CYMBALS = (35, 36), (38, 38, 40, 40, 37, 39, 54), (42, 42, 42, 44, 46, 51, 59, 70)
_TOMS, _CRASH, _HAND_DRUMS = (38, 40, 50, 48, 47, 45, 43), 49, (54, 56, 60, 62, 63, 64, 69, 75)
_SITS_OUT = 0.15  # the chance that a player rests for a section


class Measure(NamedTuple):
    """A bar: its first beat, and the chord on each of its beats."""

    start: int
    chords: list[Chord]


class Stroke(NamedTuple):
    start: float
    length: float
    velocity: int
    chord: Chord


class Band:
    """Players who keep their instruments, and choose new patterns for each section.

    The first accompanist plays every note of every chord, so that the labels are what sounds.
    """

    def __init__(self, style: Style, texture: Texture, rng: np.random.Generator) -> None:
        self._style, self._texture, self._rng = style, texture, rng
        self._swing = rng.uniform(0.58, 0.7) if rng.random() < style.swing else 0.5
        self._pushes = pick(rng, (0, 0, 0.15, 0.5))
        self._kit = [pick(rng, sounds) for sounds in (_KICKS, _SNARES, _CYMBALS, _HAND_DRUMS)]
        self._has_drums = rng.random() >= style.drumless
        is_alone = not self._has_drums and rng.random() < 0.5
        count = 1 if is_alone else int(rng.integers(1, texture.most_accompanists + 1))
        self._instruments = [
            INSTRUMENTS[pick(rng, texture.instruments or WEIGHTS)] for _ in range(count)
        ]
        self.accompanists = [
            Part(instrument.program, [], volume)
            for instrument, volume in zip(self._instruments, (110, 85, 75), strict=False)
        ]
        has_left_hand = is_alone and self._instruments[0].lowest <= 40
        bass = self._instruments[0].program if has_left_hand else pick(rng, BASS_PROGRAMS)
        self.bass = Part(bass, [], int(rng.integers(75, 128)))
        self.drums = Part(None, [], int(rng.integers(55, 128)))
        self.melody: list[Note] = []

    @property
    def parts(self) -> list[Part]:
        return [part for part in (self.drums, self.bass, *self.accompanists) if part.notes]

    def play_section(self, bars: Sequence[Measure]) -> None:
        rng = self._rng
        if self._has_drums and rng.random() > _SITS_OUT:
            self._play_drums(bars)
        has_bass = rng.random() < self._texture.bass_share
        if has_bass:
            self._play_bass(bars)
        for index, part in enumerate(self.accompanists):
            if index == 0 or rng.random() > _SITS_OUT:
                part.notes += self._comp(self._instruments[index], bars, has_bass)
        if rng.random() < self._texture.melody_share:
            self._improvise_melody(bars)

    def _play_drums(self, bars: Sequence[Measure]) -> None:
        style, rng = self._style, self._rng
        patterns = (style.kick, style.snare, style.cymbal, blurred(style.cymbal))
        forces = (1, 1, rng.uniform(0.5, 1), pick(rng, (0, 0, 0, 0.8)))
        for drum, pattern, force in zip(self._kit, patterns, forces, strict=True):
            if force and rng.random() > _SITS_OUT / 2:
                for stroke in self._strokes(pattern, bars):
                    self._hit(drum, stroke.start, int(stroke.velocity * force))
        if rng.random() < 0.5:
            self._hit(_CRASH, bars[0].start)
        for bar in bars[3::4]:
            if rng.random() < 0.5:
                for stroke in self._strokes(blurred(style.cymbal), [bar])[-rng.integers(2, 7) :]:
                    self._hit(pick(rng, _TOMS), stroke.start)

    def _hit(self, drum: int, start: float, velocity: int = 100) -> None:
        self.drums.notes.append(Note(start, start + 0.2, drum, velocity))

    def _play_bass(self, bars: Sequence[Measure]) -> None:
        rng = self._rng
        wandering, legato = pick(rng, self._texture.wandering), rng.uniform(0.6, 1)
        lowest = int(rng.integers(28, 37))
        for chord, strokes in self._by_chord(self._style.bass, bars):
            steps = (7, 7, -5, 12, 2, 5, -1, *chord.intervals)
            may_wander = 7 in chord.intervals and not chord.bass
            for index, (start, length, velocity, _) in enumerate(strokes):
                step = pick(rng, steps) if index and may_wander and rng.random() < wandering else 0
                pitch = voicings.bass_note(chord, lowest) + step
                self.bass.notes.append(Note(start, start + legato * length, pitch, velocity))

    def _comp(self, instrument: Instrument, bars: Sequence[Measure], has_bass: bool) -> list[Note]:
        rng, notes = self._rng, []
        is_guitar = instrument.is_guitar and rng.random() < 0.5
        voicing = self._texture.voicing or pick(
            rng, [voicings.guitar] if is_guitar else list(voicings.VOICINGS.values())
        )
        lowest = int(rng.integers(48, 62) if has_bass else rng.integers(38, 56))
        legato, strum = pick(rng, (0.4, 0.7, 1, 1, 1)), pick(rng, (0, 0, 0.01, 0.025))
        is_broken = not self._texture.voicing and rng.random() < 0.4
        for chord, strokes in self._by_chord(self._style.chords, bars):
            if chord.quality == "1" and has_bass:
                continue
            pitches = _voiced(chord, voicing, max(lowest, instrument.lowest), has_bass, rng)
            pitches = voicings.fit_below(pitches, instrument.highest)
            for place, (start, length, velocity, _) in enumerate(strokes):
                if is_broken and len(strokes) >= len(pitches):
                    notes.append(Note(start, start + 3 * length, pitches[place % len(pitches)]))
                    continue
                end = start + length * (legato if len(strokes) > 2 else 1)
                notes += [
                    Note(start + strum * index, end, pitch, velocity - 10)
                    for index, pitch in enumerate(pitches)
                ]
        return notes

    def _improvise_melody(self, bars: Sequence[Measure]) -> None:
        rng = self._rng
        pitch, rest_until = int(rng.integers(55, 72)), bars[0].start + rng.uniform(-1, 2)
        pattern = blurred(pick(rng, (self._style.cymbal, self._style.chords)))
        for start, length, velocity, chord in self._strokes(pattern, bars, looseness=0.5):
            if start >= rest_until and len(chord.intervals) > 1:
                tone = pick(rng, sorted(chord.pitch_classes)) + pick(rng, (0, 0, 0, 2))
                pitch = voicings.at_or_above(tone % 12, int(np.clip(pitch - 5, 50, 68)))
                if rng.random() < 0.12:
                    length = rng.uniform(0.8, 2.5)
                    rest_until = start + length + rng.uniform(0, 3)
                self.melody.append(Note(start, start + length, pitch, velocity))

    def _by_chord(self, patterns: str, bars: Sequence[Measure]) -> list[tuple[Chord, list[Stroke]]]:
        """Each chord with its strokes: one at least, and sometimes the first an eighth early."""
        strokes, played = self._strokes(patterns, bars), []
        beats = [(bar.start + i, chord) for bar in bars for i, chord in enumerate(bar.chords)]
        for chord, run in groupby(beats, lambda beat: beat[1]):
            own = [beat for beat, _ in run]
            first, end = own[0], own[-1] + 1
            struck = [stroke for stroke in strokes if first <= stroke.start < end]
            if not struck or struck[0].start > first + 1:
                struck.insert(
                    0, Stroke(first, (struck[0].start if struck else end) - first, 88, chord)
                )
            # The place decides, so that all players push the same chords.
            if 0 < first == struck[0].start and (first % 16 * 0.37 + 0.3) % 1 < self._pushes:
                early = 1 - self._offsets(len(patterns.split()[0]))[2]
                struck[0] = struck[0]._replace(start=first - early, length=struck[0].length + early)
            if chord.root is not None:
                played.append((chord, struck))
        return played

    def _strokes(
        self, patterns: str, bars: Sequence[Measure], looseness: float = 0.1
    ) -> list[Stroke]:
        """One of ``patterns``, settled for two bars and then repeated with small changes."""
        rng = self._rng
        beats = pick(rng, patterns.split("|")).split()
        chances = np.array([[int(sign) / 9 for sign in beat.replace(".", "0")] for beat in beats])
        offsets = self._offsets(chances.shape[1])
        settled = rng.random((pick(rng, (1, 2)), *chances.shape)) < chances
        accents = 88 + rng.normal(0, 6, chances.shape) + rng.uniform(-3, 22) * (offsets == 0)
        accents[0, 0] += rng.uniform(0, 10)
        struck = []
        for number, bar in enumerate(bars):
            redrawn = rng.random(chances.shape) < looseness
            usual = settled[number % len(settled)]
            played = np.where(redrawn, rng.random(chances.shape) < chances, usual)
            # A bar of another length repeats or loses the pattern's last beats.
            for beat, chord in enumerate(bar.chords):
                row = min(beat, len(beats) - 1)
                struck += [
                    (bar.start + beat + offsets[step], accents[row, step], chord)
                    for step in np.flatnonzero(played[row])
                ]
        ends = [start for start, *_ in struck[1:]] + [bars[-1].start + len(bars[-1].chords)]
        return [
            Stroke(start, end - start, int(rng.normal(velocity, 5)), chord)
            for (start, velocity, chord), end in zip(struck, ends, strict=False)
        ]

    def _offsets(self, steps: int) -> np.ndarray:
        """Where in the beat each step falls. Fast styles swing eighths, slow ones sixteenths."""
        if steps == 3:
            return np.arange(3) / 3
        middle = self._swing if self._style.tempi[1] > 135 else 0.5
        return np.array([0, self._swing / 2, middle, (1 + self._swing) / 2])


def _voiced(
    chord: Chord, voicing: voicings.Voicing, lowest: int, has_bass: bool, rng: np.random.Generator
) -> list[int]:
    if has_bass:  # the bass player has the bass, so any note of the chord may be lowest here
        tones = [interval for interval in chord.intervals if interval < 8]
        return voicing(replace(chord, bass=pick(rng, tones[:1] * 2 + tones or [0])), lowest, rng)
    if chord.bass in chord.intervals:
        return voicing(chord, lowest, rng)
    above = voicings.close(replace(chord, bass=0), lowest + 7, rng)
    return [voicings.bass_note(chord, above[0] - 18), *above]
