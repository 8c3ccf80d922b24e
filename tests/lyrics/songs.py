"""A song written by hand, with bars of two seconds, and its words."""

from chordplugins.lyrics.loading import parse_lyrics
from tests.musicians.pieces import in_sections

VERSE = "G . . . | D . . . | Em . . . | C . . ."
CHORUS = "C . . . | G . . . | Am . D . | G . . ."
SONG = in_sections(
    ("A", "G . . . | G . . . | C . . . | D . . ."),
    *(("B", VERSE), ("C", CHORUS)) * 2,
    ("D", "C . . . | Cm . . . | G . . . | G . . ."),
)
LRC = """\
[00:08.00]<00:08.00>over <00:09.00>the <00:09.80>water <00:11.50>
[00:12.00]<00:12.00>down <00:13.00>to <00:13.50>the <00:14.20>sea <00:15.50>
[00:16.00][00:32.00]<00:16.00>Row <00:17.00>me <00:18.00>home <00:19.50>
[00:20.00][00:36.00]<00:20.00>long <00:21.00>before <00:22.00>dark <00:23.50>
[00:24.00]Under a heavy and silent moon
[00:28.00]Nothing is left of the quay
[00:39.50]
"""


def sung(words=LRC, song=SONG):
    return song.with_lyrics(parse_lyrics(words))
