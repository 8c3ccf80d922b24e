"""A chart's heading: finding the tempo, metres and tuning, and describing them in words."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median, quantiles

from chordplugins.analysis import Analysis
from chordplugins.charts.chart import Chart, Heading, PlayedBar, Tuning
from chordplugins.results import Events

#: Two tempi whose ratio is less than this count as one.
STEADY_WITHIN = 1.1
_IN_TUNE_CENTS = 10
_MOST_TUNINGS = 3
_CLOSE_CALL = "(close call)"


def one_line(text: str) -> str:
    """``text`` without line breaks, control characters, or others that XML forbids."""
    unfit = ("Cc", "Cs")
    plain = (" " if unicodedata.category(c) in unfit or c in "\ufffe\uffff" else c for c in text)
    return " ".join("".join(plain).split())


def clock(seconds: float) -> str:
    """As a player shows it: ``3:07``."""
    minutes, rest = divmod(int(seconds + 0.25), 60)
    return f"{minutes}:{rest:02}"


def usual_tempo(bars: Sequence[PlayedBar]) -> int:
    return round(median(map(_tempo, bars)))


def opening_tempo(chart: Chart) -> int | None:
    """The tempo to start in: the usual one, unless the first bars have their own."""
    first = next((section for section in chart.sections if section.kind == "bars"), None)
    return (first and first.new_tempo) or chart.heading.tempo


def measured_heading(analysis: Analysis, played: Sequence[PlayedBar]) -> Heading:
    """The tuning, and the tempo and the metres of the bars ``played``."""
    heading = Heading(has_tracked_beats="beats" in analysis.outputs, tunings=_tunings(analysis))
    bars = [bar for bar in played if bar.heard.metre]
    if not bars:
        return heading
    stated = [round(round(bpm, 4)) for _, _, bpm in _rows(analysis, "tempo")]
    return replace(
        heading,
        tempo=stated[0] if stated else usual_tempo(bars),
        tempo_range=_tempo_range([_tempo(bar) for bar in bars]),
        other_tempo=stated[1] if stated[1:] else None,
        metres=tuple(dict.fromkeys(filter(None, (bar.heard.usual_metre for bar in bars)))),
    )


def describe_rhythm(heading: Heading) -> list[str]:
    """The tempo and the metre in words, or why there are none."""
    if not heading.metres:
        return ["No steady beat" if heading.has_tracked_beats else "Beats not tracked"]
    tempo = " to ".join(map(str, heading.tempo_range or [heading.tempo]))
    metre, unit = heading.metres[0], ""
    if metre.quarters_in_a_beat != 1:
        unit = f" ({'dotted ' if metre.is_compound else ''}{metre.note_value})"
    return [f"Tempo: {tempo} bpm{unit}", f"Metre: {', '.join(map(str, heading.metres))}"]


def describe_tuning(heading: Heading) -> str:
    """The tuning in words; empty if it stays within 10 cents of A = 440 Hz."""
    tunings = heading.tunings
    if all(abs(tuning.cents) <= _IN_TUNE_CENTS for tuning in tunings):
        return ""
    first, *later = tunings
    if len(tunings) <= _MOST_TUNINGS:
        changes = (f"from {clock(tuning.start)} {_pitch(tuning)}" for tuning in later)
        return f"Tuning: A = {', '.join([_pitch(first), *changes])}"
    low, high = (pick(tunings, key=lambda tuning: tuning.hz) for pick in (min, max))
    ends = sorted([low, high])
    return f"Tuning: A moves from {_pitch(ends[0])} to {_pitch(ends[1])}"


def describe_pitch(heading: Heading) -> list[str]:
    """How the written chords differ from the recording's: a transposition, and a capo."""
    key, found = heading.key, []
    if key and heading.transpose:
        found.append(f"Transposed {heading.transpose:+} from {key.transpose(-heading.transpose)}")
    if key and heading.capo:
        found.append(
            f"Capo {heading.capo}: the chords are shapes in {key.transpose(-heading.capo)}"
        )
    return found


def close_calls(heading: Heading) -> list[str]:
    """What may be otherwise than it is written, in a player's words."""
    return [words for words, _ in _close_calls(heading)]


def remarks(heading: Heading) -> list[str]:
    """What to know before playing along: the tuning, and the close calls with their flags."""
    calls = (f"{words} ({flag})" for words, flag in _close_calls(heading))
    return [remark for remark in (describe_tuning(heading), *calls) if remark]


def _close_calls(heading: Heading) -> Iterator[tuple[str, str]]:
    if close := next((tuning for tuning in heading.tunings if tuning.is_close_call), None):
        # Chords that are named a semitone higher are that much flatter against their names.
        step, way = (1, "higher") if close.cents > 0 else (-1, "lower")
        words = f"The semitone was a close call: it may be one {way}"
        yield words, f"--transpose {heading.transpose + step}"
    if (other := heading.other_tempo) and heading.tempo:
        pace = "faster" if other > heading.tempo else "slower"
        yield f"The beat was a close call: you may count it {pace}, at {other}", f"-p tempo={other}"


def _pitch(tuning: Tuning) -> str:
    return f"{tuning.hz:.1f} Hz ({tuning.cents:+} cents)"


def _tempo(bar: PlayedBar) -> float:
    return 60 * (len(bar.times) - 1) / (bar.end - bar.start)


def _tempo_range(tempi: list[float]) -> tuple[int, int] | None:
    if len(tempi) < 2:
        return None
    slow, *_, fast = quantiles(tempi, n=10, method="inclusive")
    if fast < slow * STEADY_WITHIN:
        return None
    half = len(tempi) // 2
    speeds_up = median(tempi[:half]) <= median(tempi[half:])
    return (round(slow), round(fast)) if speeds_up else (round(fast), round(slow))


def _tunings(analysis: Analysis) -> tuple[Tuning, ...]:
    return tuple(
        Tuning(round(time, 6), round(hz, 4), label.endswith(_CLOSE_CALL))
        for time, label, hz in _rows(analysis, "tuning")
    )


def _rows(analysis: Analysis, identifier: str) -> list[tuple[float, str, float]]:
    """The time, label and value of each event of an output whose values are rates."""
    events = analysis.outputs.get(identifier)
    if not isinstance(events, Events) or events.values is None:
        return []
    rows = zip(events.times.tolist(), events.labels, events.values.tolist(), strict=True)
    return [(time, label, value) for time, label, value in rows if 1 <= value < 1e5]
