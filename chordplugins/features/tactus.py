"""Beat-synchronous segments: from beat times to edges that cover a recording, and means in them."""

import numpy as np

USUAL_BEAT = 0.5  # seconds, where none is found


def beat_edges(beats: np.ndarray, duration: float) -> np.ndarray:
    """Continue the beats through the stretches that have none, from 0 to the end.

    Parameters
    ----------
    beats
        (beats,): rising times in seconds. There may be none.
    duration
        The length of the recording, in seconds.

    Returns
    -------
    np.ndarray
        (segments + 1,): rising times in seconds. The first is 0 and the last is ``duration``.

    Examples
    --------
    >>> beat_edges(np.array([1.0, 1.5, 2.0]), duration=3.0).tolist()
    [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0]
    """
    period = median_period(beats)
    apart = (np.diff(beats, prepend=0) > period / 2) & (duration - beats > period / 2)
    return subdivide(np.array([0, *beats[apart], duration]), period)


def median_period(beats: np.ndarray) -> float:
    """Measure the median time between beats, in seconds; `USUAL_BEAT` if there are not two.

    Parameters
    ----------
    beats
        (beats,): rising times in seconds.
    """
    return float(np.median(np.diff(beats))) if len(beats) > 1 else USUAL_BEAT


def halve_if_slow(edges: np.ndarray, longest: float) -> np.ndarray:
    """Split the segments in two if they are long.

    Parameters
    ----------
    edges
        (segments + 1,): rising times in seconds.
    longest
        The longest median length, in seconds, at which the segments stay whole.

    Returns
    -------
    np.ndarray
        ``edges``, with any new times between them.
    """
    period = median_period(edges)
    return subdivide(edges, period / 2) if period > longest else edges


def subdivide(edges: np.ndarray, period: float) -> np.ndarray:
    """Split each segment evenly into parts of about one period.

    Parameters
    ----------
    edges
        (segments + 1,): rising times in seconds.
    period
        The length to aim for, in seconds.

    Returns
    -------
    np.ndarray
        (parts + 1,): ``edges`` and the new times between them.
    """
    lengths = np.diff(edges)
    counts = np.maximum(np.round(lengths / period), 1).astype(int)
    places = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    starts = edges[:-1].repeat(counts) + places * (lengths / counts).repeat(counts)
    return np.append(starts, edges[-1:])


def mean_within(frames: np.ndarray, frame_edges: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Average frames within each segment. A frame that an edge cuts counts in part.

    Parameters
    ----------
    frames
        (frames, bins): any feature.
    frame_edges
        (frames + 1,): the times between which each frame holds, in seconds.
    edges
        (segments + 1,): the times between which to average, in seconds.

    Returns
    -------
    np.ndarray
        (segments, bins): means.
    """
    totals = np.cumsum(frames * np.diff(frame_edges)[:, None], axis=0)
    until = [np.interp(edges, frame_edges, np.append(0, column)) for column in totals.T]
    return np.diff(until).T / np.maximum(np.diff(edges), 1e-9)[:, None]


def equal_parts(rows: np.ndarray, longest: int) -> list[np.ndarray]:
    """Split an array into as few parts of equal length as a limit allows.

    Parameters
    ----------
    rows
        (rows, ...): it is split along its first axis.
    longest
        The most rows in a part.
    """
    return np.array_split(rows, -(-len(rows) // longest))
