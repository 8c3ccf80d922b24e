"""How much of a tune's harmony the band plays, and on what."""

from collections.abc import Callable
from typing import NamedTuple

from chordplugins.harmony import Chord
from chordplugins.training.render import voicings

_NINTHS = {"maj": "maj9", "maj7": "maj9", "min": "min9", "min7": "min9", "7": "9"}
_ONCE_A_CHORD = "...."


class Texture(NamedTuple):
    """One way to play any tune.

    Attributes
    ----------
    played
        What becomes of each chord. The labels name that, whatever the tune's chord was.
    instruments, voicing
        The accompanists'; by default, any.
    bass_share, melody_share
        The chances that a section has a bass, and a melody.
    wandering
        The chances that the bass leaves the root, of which one holds for a section.
    pattern
        For the chords and the bass, in place of the style's; the drummer then stays at home.
    """

    weight: float
    played: Callable[[Chord], Chord] = lambda chord: chord
    instruments: tuple[str, ...] = ()
    voicing: voicings.Voicing | None = None
    most_accompanists: int = 1
    bass_share: float = 1
    melody_share: float = 0
    wandering: tuple[float, ...] = (0,)
    pattern: str = ""


def _with_ninth(chord: Chord) -> Chord:
    return Chord(chord.root, _NINTHS.get(chord.quality, chord.quality))


def _root_alone(chord: Chord) -> Chord:
    return Chord(chord.root, "1")


TEXTURES = {
    "band": Texture(
        12, most_accompanists=3, bass_share=0.85, melody_share=0.7, wandering=(0, 0, 0.3, 0.7)
    ),
    "rootless": Texture(
        2,
        _with_ninth,
        ("piano", "bright-piano", "tine-piano", "jazz-guitar", "vibraphone"),
        voicings.rootless,
        melody_share=0.3,
        wandering=(0.3, 0.9),
    ),
    "power": Texture(
        2,
        lambda chord: Chord(chord.root, "5"),
        ("distorted-guitar", "overdriven-guitar"),
        voicings.power,
        bass_share=0.5,
    ),
    "ringing": Texture(
        2,
        instruments=("piano", "tine-piano", "nylon-guitar", "steel-guitar", "clean-guitar"),
        bass_share=0.25,
        pattern=_ONCE_A_CHORD,
    ),
    "bass": Texture(1, _root_alone),
    "notes": Texture(1, _root_alone, voicing=voicings.close, bass_share=0, pattern=_ONCE_A_CHORD),
}
