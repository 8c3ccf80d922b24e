"""A band that improvises in a `Style`. Times here are in beats, and become seconds later."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chordplugins.harmony import Chord
from chordplugins.training.render.instruments import BASS_PROGRAMS
from chordplugins.training.render.piece import Note, Part, pick
from chordplugins.training.render.voicings import at_or_above, bass_note, close
from chordplugins.training.rhythm.styles import Style

_KICKS, _SNARES, _CYMBALS = (35, 36), (38, 38, 40, 40, 37, 39, 54), (42, 42, 42, 44, 46, 51, 59, 70)
_TOMS, _CRASH, _HAND_DRUMS = (38, 40, 50, 48, 47, 45, 43), 49, (54, 56, 60, 62, 63, 64, 69, 75)
_STRUCK = (0, 0, 0, 1, 3, 4, 5, 6, 7, 11, 24, 24, 25, 25, 25, 26, 27, 27, 28, 29, 29, 30, 46, 105)
_BLOWN_OR_BOWED = (16, 17, 18, 19, 21, 40, 42, 45, 48, 48, 49, 52, 56, 61, 65, 71, 73, 81, 89, 90)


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
    """Players who keep their instruments, and choose new patterns for each section."""

    def __init__(self, style: Style, rng: np.random.Generator) -> None:
        self._style, self._rng = style, rng
        self._swing = rng.uniform(0.58, 0.7) if rng.random() < style.swing else 0.5
        self._pushes = pick(rng, (0, 0, 0.15, 0.5))
        has_drums = rng.random() >= style.drumless
        self._drums = Part(None, [], int(rng.integers(55, 128)) if has_drums else 0)
        self._kit = [pick(rng, sounds) for sounds in (_KICKS, _SNARES, _CYMBALS, _HAND_DRUMS)]
        self._is_alone = not has_drums and rng.random() < 0.5
        self._comping = [
            Part(pick(rng, _STRUCK if rng.random() < share else _BLOWN_OR_BOWED), [], volume)
            for share, volume in [(0.8, 105), (0.5, 85), (0.4, 75)][: self._count_of_players()]
        ]
        bass = self._comping[0].program if self._is_alone else pick(rng, BASS_PROGRAMS)
        self._bass = Part(bass, [], int(rng.integers(70, 125)))
        self.melody: list[Note] = []

    @property
    def parts(self) -> list[Part]:
        parts = (self._drums, self._bass, *self._comping)
        return [part for part in parts if part.notes and part.volume]

    def play_section(self, bars: Sequence[Measure]) -> None:
        rng = self._rng
        if rng.random() < 0.9:
            self._play_drums(bars)
        if rng.random() < 0.9:
            self._play_bass(bars)
        for index, part in enumerate(self._comping):
            if rng.random() < (0.97 if index == 0 else 0.7):
                self._play_chords(part, bars)
        if rng.random() < 0.8:
            self._improvise_melody(bars)

    def _count_of_players(self) -> int:
        return 1 if self._is_alone else int(self._rng.integers(1, 4))

    def _play_drums(self, bars: Sequence[Measure]) -> None:
        style, rng = self._style, self._rng
        patterns = (style.kick, style.snare, style.cymbal, _blurred(style.cymbal))
        shares = (1, 1, rng.uniform(0.5, 1), 0.8 * (rng.random() < 0.25))
        for drum, pattern, share in zip(self._kit, patterns, shares, strict=True):
            if share and rng.random() < 0.94:
                self._drums.notes += [
                    Note(stroke.start, stroke.start + 0.2, drum, int(stroke.velocity * share))
                    for stroke in self._strokes(pattern, bars)
                ]
        if rng.random() < 0.6:
            self._drums.notes.append(Note(bars[0].start, bars[0].start + 1, _CRASH, 100))
        for bar in bars[3::4]:
            if rng.random() < 0.5:
                fill = self._strokes(_blurred(style.cymbal), [bar])[-int(rng.integers(2, 7)) :]
                self._drums.notes += [
                    Note(stroke.start, stroke.start + 0.2, pick(rng, _TOMS), 100) for stroke in fill
                ]

    def _play_bass(self, bars: Sequence[Measure]) -> None:
        rng = self._rng
        wandering, legato = pick(rng, (0, 0.3, 0.7)), rng.uniform(0.5, 1)
        lowest = 40 if self._is_alone else int(rng.integers(28, 36))
        before = None
        for start, length, velocity, chord in self._strokes(self._style.bass, bars, pushed=True):
            pitch = bass_note(chord, lowest)
            if chord == before and rng.random() < wandering:
                pitch += pick(rng, (7, 7, -5, 12, 2, *chord.intervals))
            self._bass.notes.append(Note(start, start + legato * length, pitch, velocity))
            before = chord

    def _play_chords(self, part: Part, bars: Sequence[Measure]) -> None:
        rng = self._rng
        lowest, legato = int(rng.integers(45, 64)), pick(rng, (0.4, 0.7, 1, 1, 1))
        order = pick(rng, [None] * 5 + [(0, 1, 2, 3), (0, 2, 1, 2), (0, 1, 2, 3, 2, 1), (0, 1, 2)])
        strum = pick(rng, (0, 0, 0.01, 0.025))
        voicings: dict[Chord, list[int]] = {}
        strokes = self._strokes(self._style.chords, bars, pushed=True)
        if len(strokes) < 2.5 * len(bars):
            order, legato = None, max(legato, pick(rng, (0.4, 1, 1)))
        place, before = 0, None
        for start, length, velocity, chord in strokes:
            if chord not in voicings:
                voicing = close(chord, lowest, rng)
                voicings[chord] = [*voicing, voicing[0] + 12]
            pitches = voicings[chord]
            place, before = place + 1 if chord == before else 0, chord
            if order:
                pitches, length = [pitches[order[place % len(order)] % len(pitches)]], 2 * length
            part.notes += [
                Note(start + strum * (index - 1), start + legato * length, pitch, velocity - 10)
                for index, pitch in enumerate(pitches)
            ]

    def _improvise_melody(self, bars: Sequence[Measure]) -> None:
        rng = self._rng
        pitch, rest_until = int(rng.integers(55, 72)), bars[0].start + rng.uniform(-1, 2)
        pattern = _blurred(pick(rng, (self._style.cymbal, self._style.chords)))
        for start, length, velocity, chord in self._strokes(pattern, bars, looseness=0.5):
            if start >= rest_until:
                tone = pick(rng, sorted(chord.pitch_classes)) + pick(rng, (0, 0, 0, 2))
                pitch = at_or_above(tone % 12, int(np.clip(pitch - 5, 50, 68)))
                if rng.random() < 0.12:
                    length = rng.uniform(0.8, 2.5)
                    rest_until = start + length + rng.uniform(0, 3)
                self.melody.append(Note(start, start + 0.95 * length, pitch, velocity))

    def _strokes(
        self, patterns: str, bars: Sequence[Measure], pushed: bool = False, looseness: float = 0.1
    ) -> list[Stroke]:
        """One of ``patterns``, settled for two bars and then repeated with small changes."""
        rng = self._rng
        beats = pick(rng, patterns.split("|")).split()
        chances = np.array([[int(sign) / 9 for sign in beat.replace(".", "0")] for beat in beats])
        steps = chances.shape[1]
        offsets = self._offsets(steps)
        settled = rng.random((2, *chances.shape)) < chances
        if rng.random() < 0.6:
            settled[1] = settled[0]
        accents = rng.normal(0, 6, chances.shape) + rng.uniform(-3, 22) * (offsets == 0)
        accents[0, 0] += rng.uniform(0, 10)
        struck = []
        for number, bar in enumerate(bars):
            redrawn = rng.random(chances.shape) < looseness
            played = np.where(redrawn, rng.random(chances.shape) < chances, settled[number % 2])
            # A bar of another length repeats or loses the pattern's last beats.
            for beat, chord in enumerate(bar.chords):
                row = min(beat, len(beats) - 1)
                struck += [
                    (bar.start + beat + offsets[step], 88 + accents[row, step], chord)
                    for step in np.flatnonzero(played[row])
                ]
        if pushed:
            struck = self._anticipate(struck, offsets[(steps + 1) // 2])
        ends = [start for start, *_ in struck[1:]] + [bars[-1].start + len(bars[-1].chords)]
        return [
            Stroke(start, end - start, int(velocity + rng.normal(0, 5)), chord)
            for (start, velocity, chord), end in zip(struck, ends, strict=False)
            if end > start and chord.root is not None
        ]

    def _offsets(self, steps: int) -> np.ndarray:
        """Where in the beat each step falls. Fast styles swing eighths, slow ones sixteenths."""
        swing = self._swing
        if steps == 3:
            return np.arange(3) / 3
        if self._style.tempi[1] > 135:
            return np.array([0, swing / 2, swing, (1 + swing) / 2])
        return np.array([0, swing / 2, 0.5, (1 + swing) / 2])

    def _anticipate(
        self, struck: list[tuple[float, float, Chord]], offbeat: float
    ) -> list[tuple[float, float, Chord]]:
        """Play some chords an eighth early; every player does so at the same places."""
        moved = list(struck)
        for index in range(1, len(struck)):
            start, velocity, chord = struck[index]
            is_chosen = (start % 16 * 0.37 + 0.3) % 1 < self._pushes
            if start % 1 == 0 and chord != struck[index - 1][2] and is_chosen:
                moved[index] = (max(start - 1 + offbeat, struck[index - 1][0]), velocity + 8, chord)
        return moved


def _blurred(patterns: str) -> str:
    """The same grid, with every step likely but none sure."""
    return patterns.translate(str.maketrans("123456789.", "3334455561"))
