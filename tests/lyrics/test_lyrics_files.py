"""Lyrics files, as people save them."""

import re
import struct

import pytest

from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.lyrics.loading import lyrics_of_recording, parse_lyrics, read_lyrics
from tests.recordings import encode, song, stereo

ROWS = [(12.5, "Over the water"), (62.0, "Down to the sea")]
TIMED = {
    "usual": "[ti:Water]\n[ar:Us]\n[00:12.50]Over the water\n[01:02.00]Down to the sea\n",
    "few digits": "[0:12.5] Over the water\n[1:02]  Down   to the sea",
    "thousandths": "[00:12.500]Over the water\r\n\r\n[01:02.000]Down to the sea\r\n",
    "colon": "[00:12:50]Over the water\r[01:02:00]Down to the sea",
    "comma and spaces": "  [ 00:12,50 ]Over the water\n[01:02,00]\tDown to the sea",
    "hours": "[00:00:12.50]Over the water\n[00:01:02.00]Down to the sea",
    "out of order": "[01:02.00]Down to the sea\n[00:12.50]Over the water",
    "sooner": "[offset:+500]\n[00:13.00]Over the water\n[01:02.50]Down to the sea",
    "later": "[00:12.00]Over the water\n[01:01.50]Down to the sea\n[Offset: -500]",
    "one row": "[00:12.50]Over the water[01:02.00]Down to the sea",
    "word times": "[00:12.00]v1:<00:12.50>Over <00:13>the <00:13.2>water\n[01:02]Down to the sea",
    "square words": "[00:12.50]Over [00:13.00]the [00:13.20]water[00:14]\n[01:02]Down to the sea",
    "rests": "[00:00.00]♪\n[00:12.50]Over the water\n[00:15.00]\n[01:02.00]Down to the sea",
    "srt": "1\n00:00:12,500 --> 00:00:15,000\n{\\an8}♪ <i>Over the\nwater</i> ♪\n\n"
    "2\n00:00:20,000 --> 00:00:30,000\n[Applause]\n\n3\n00:01:02,000 --> 00:01:05,000\n"
    '<font color="red">Down to the sea</font>\n\n',
    "tight": "1\n0:00:12.5 --> 0:00:15\nOver the water\n2\n0:01:02 --> 0:01:05\nDown to the sea",
    "webvtt": "WEBVTT - Water\n\nSTYLE\n::cue {}\n\nfirst\n00:12.500 --> 00:15.000 align:start\n"
    "<v Jo>Over&nbsp;the water\n\nNOTE check\nthis\n\nsecond\n01:02.000 --> 01:05.000\n"
    "Down <01:03.000><c.loud>to the sea</c>\n",
    "rolling": "WEBVTT\n\n00:12.500 --> 00:15.000\n \nOver<00:13.000><c> the water</c>\n\n"
    "00:15.000 --> 00:15.010\nOver the water\n \n\n01:02.000 --> 01:05.000\nOver the water\n"
    "Down<01:03.000><c> to the sea</c>\n",
}
PASTED = (
    "[Intro]\n\n[Verse 1: Jo]\nOne <3\n#2 = {b}\n\nChorus:\nRow [on]\n\n[Solo]\n\n[Chorus x2]\n"
)


def rows(text):
    return [(line.start, line.text) for line in parse_lyrics(text).lines]


@pytest.mark.parametrize("name", TIMED)
def test_timed_words_are_read(name):
    assert rows(TIMED[name]) == ROWS


def test_a_line_with_several_times_is_sung_at_each_with_its_word_times():
    first, other, again = parse_lyrics(
        "[00:30][00:10] <00:10>Row <00:11>on <00:12>\n[00:20]Stop"
    ).lines
    assert (first.word_times, first.end, other.start) == (((0, 10), (4, 11)), 12, 20)
    assert (again.word_times, again.end) == (((0, 30), (4, 31)), 32)


def test_whole_seconds_after_hours_are_not_taken_for_hundredths():
    assert [t for t, _ in rows("[00:00:12]a\n[00:00:16]b\n[00:01:02]c")] == [12, 16, 62]


def test_an_lrc_keeps_headings_and_lines_without_a_time():
    lyrics = parse_lyrics("[Verse]\n[00:10]One\nTwo\n[00:19][Chorus]\n[00:20][sighs] Three\n")
    assert [(line.start, line.heading, line.text) for line in lyrics.lines] == [
        (10, "Verse", "One"),
        (None, "", "Two"),
        (20, "Chorus", "[sighs] Three"),
    ]


def test_pasted_words_keep_their_signs_and_a_bare_heading_repeats_its_words():
    assert [(line.interlude, line.heading, line.text) for line in parse_lyrics(PASTED).lines] == [
        ("Intro", "Verse 1", "One <3"),
        ("", "", "#2 = {b}"),
        ("", "Chorus", "Row [on]"),
        ("Solo", "Chorus", "Row [on]"),
        ("", "Chorus", "Row [on]"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "One\nsolo\n\nA",
        "\ufeff \n One\u00a0\n\nsolo\n\n\n\nA\n\n",
        "7 ContributorsWater Lyrics\nOne\nsolo\nYou might also like\n\nA12Embed",
        '[Letra de "Agua"]\n\x1b[32mOne\x1b[0m\0\nsolo\n\nA',
        "One\u2028solo\u2028\u2028A",
    ],
)
def test_what_a_web_page_adds_is_left_out(text):
    lines = parse_lyrics(text).lines
    assert [(line.text, line.starts_stanza) for line in lines] == [
        ("One", False),
        ("solo", False),
        ("A", True),
    ]


def test_a_stray_zero_does_not_make_a_file_utf_16(tmp_path):
    (tmp_path / "a.txt").write_bytes(b"Solo\0\nOver the sea")
    assert [line.text for line in read_lyrics(tmp_path / "a.txt").lines] == ["Solo", "Over the sea"]


def test_a_song_sites_chords_are_no_words():
    with pytest.warns(ChordPluginsWarning, match="rows of chords"):
        assert rows("G    D/F#\nA bad day\nEm\nAm I") == [(None, "A bad day"), (None, "Am I")]


@pytest.mark.filterwarnings("ignore:.*save it as UTF-8")
@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *((name, "Même là, 月") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", "Même si l’été s’en va"),
        ("cp1252", "På en ö i sjön"),
        ("cp1250", "Příliš žluťoučký kůň běží přes řeku"),
        ("cp1251", "Ой мороз мороз, не морозь меня"),
        ("cp1255", "הבה נגילה ונשמחה"),
        ("gbk", "床前明月光，疑是地上霜"),
        ("big5", "舉頭望明月，低頭思故鄉"),
        ("cp932", "さくら さくら 弥生の空は"),
        ("cp949", "아리랑 고개로 넘어간다"),
    ],
)
def test_any_usual_encoding_is_read(tmp_path, encoding, words):
    (tmp_path / "a.lrc").write_bytes(f"[00:01.00]{words}\r\n[00:05.00]{words}".encode(encoding))
    assert [line.text for line in read_lyrics(tmp_path / "a.lrc").lines] == [words, words]


REFUSED = {
    "holds no words": b"[ti:Water]\n[00:01.00]\n[00:02.00]\n",
    "is not text": b"RIFF\x24\x08\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xac\0\0",
    "is a table": b"0.0 2.5 C:maj\n2.5 4.0 G:7\n",
    "is JSON": b'{"annotations": []}',
    "is rich text": b"{\\rtf1 Over the water}",
    "is a web page": b"<!DOCTYPE html><p>Over the water",
    "limit of 1 MB": b"la " * 400_000,
    "limit of 2000 lines": b"la\n" * 2001,
    "limit of 1000 characters": b"la " * 400,
    "line 3: '[00:1O.00]c' has no time": b"[00:01]a\n[00:05]b\n[00:1O.00]c",
    "line 5: '00:03 --> soon'": b"1\n00:01,0 --> 00:02,0\na\n\n00:03 --> soon\nb",
    "offset '1.5s'": b"[offset:1.5s]\n[00:01]a",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_no_lyrics_is_refused_with_the_file_and_the_cause(tmp_path, cause):
    (tmp_path / "words.txt").write_bytes(REFUSED[cause])
    with pytest.raises(AnnotationError, match=rf"words\.txt: .*{re.escape(cause)}"):
        read_lyrics(tmp_path / "words.txt")


def id3(frame, body):
    content = frame + struct.pack(">IH", len(body), 0) + body
    return b"ID3\3\0\0" + struct.pack(">I", len(content)) + content


def test_timed_words_are_found_beside_a_recording_or_in_its_tags(tmp_path):
    path = encode(
        tmp_path / "a.b.mp3", "mp3", stereo(song()[:9000]), 44100, options={"id3v2_version": "0"}
    )
    sound = path.read_bytes()
    cues = b"".join(text.encode() + struct.pack(">xI", int(time * 1000)) for time, text in ROWS)
    for tag in (
        id3(b"USLT", b"\0eng\0" + TIMED["usual"].encode()),
        id3(b"SYLT", b"\0eng\2\1\0" + cues),
    ):
        path.write_bytes(tag + sound)
        lyrics, origin = lyrics_of_recording(path)
        assert ([(line.start, line.text) for line in lyrics.lines], origin) == (
            ROWS,
            f"the tags of {path}",
        )

    path.write_bytes(id3(b"USLT", b"\0eng\0No times here") + sound)
    assert lyrics_of_recording(path) is None
    (tmp_path / "a.b.lrc").write_text(TIMED["usual"])
    assert lyrics_of_recording(path)[1] == str(tmp_path / "a.b.lrc")
    (tmp_path / "a.b.lrc").write_text("")
    with pytest.warns(ChordPluginsWarning, match="holds no words; going on"):
        assert lyrics_of_recording(path) is None
