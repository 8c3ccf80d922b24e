"""Pieces that use every sign of a score, for the tests and the release check of MusicXML."""

from tests.musicians.pieces import in_sections, written

VERSE = "C . . . | Am . . . | F . . . | G . . . | C . . . | Am . . . | Dm7 . . . |"
CHORUS = "F . . . | G . . . | C . C/E . | F . . . |"
BRIDGE = "Ab . . . | Bb . . . | Eb . | N . . . | G7 . . ."
SONG = in_sections(
    ("N", "G7"),
    ("A", f"{VERSE} G7 . . . | {VERSE} C . . ."),
    ("B", (CHORUS * 3).rstrip("|")),
    ("C", BRIDGE),
    ("A", f"{VERSE} G7 . . . | {VERSE} C . . ."),
)
JAZZ = written(
    "Cmaj9 . . . | F#m7b5 . B7b9 . | Em9 . A13 . | Dm7 . G7#5 . | C6/9 . . . | "
    "C#dim7 . Cm(maj7) . | G7sus4 . G9sus4 . | Cadd9 . Caug . | C5 . Csus2 . | A/B . Am7/G . |"
    "C7#9 . Cm6 . | Fmaj7#11 . Csus4 . | Bdim . Dm11 . | C6 . . ."
)
JIG = in_sections(
    ("A", "Gm . | F . | Eb . | D7 . | Gm . F | Gm . | D7 . | Gm ."), metre="6/8", seconds=1
)
FREE = written("C . | F . | G7 . | Am Dm | E . | Am .", 2.0, beats=slice(0))
SILENT = written("N . . .", beats=slice(0))
PHRASE = "C . | Am . | F . | G . | Em . | Am . | Dm . |"
FOUR_PASSES = in_sections(("A", f"{PHRASE} G7 . |" * 3 + f"{PHRASE} C ."))
UNUSUAL = written("C:1 . N . | C7sus4 . Cadd9 . | C6/9 . C7b9 . | Cmaj7#11 . C . ")
PIECES = {"song": SONG, "jazz": JAZZ, "jig": JIG, "free": FREE, "silent": SILENT}
PIECES |= {"four passes": FOUR_PASSES, "unusual": UNUSUAL}
