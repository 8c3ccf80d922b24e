import math
import tracemalloc
from collections import Counter
from itertools import groupby, product

import numpy as np
import pytest
from scipy.stats import nbinom

from chordplugins.decoding import hierarchical
from chordplugins.decoding.durations import DurationModel
from chordplugins.decoding.hierarchical import decode_exactly, decode_in_beam
from chordplugins.decoding.ngrams import Counts, NGramModel
from chordplugins.harmony import MAJMIN


def random_sequences(rng, classes, count=20):
    return [np.cumsum(rng.integers(1, min(classes, 4), 8)) % classes for _ in range(count)]


def grams_of(sequence, order):
    padded = [sequence[0]] * (order - 2) + list(sequence)
    return [tuple(padded[i : i + order]) for i in range(len(sequence) - 1)]


def path_score(path, scores, durations, seen, order, pseudo_count):
    """The best log probability of a labelling, straight from the paper's equations."""
    runs = [(chord, len(list(frames))) for chord, frames in groupby(path)]
    total = scores[np.arange(len(path)), path].sum()
    stay, advance, states = (
        math.log(1 - durations.advance),
        math.log(durations.advance),
        durations.states,
    )
    for _, length in runs[:-1]:
        total += states * advance + (length - states) * stay if length >= states else -math.inf
    steps = runs[-1][1] - 1
    total += max(k * advance + (steps - k) * stay for k in range(min(states, steps + 1)))
    for *history, chord in grams_of([chord for chord, _ in runs], order):
        followers = [c for c in range(scores.shape[1]) if c != history[-1]]
        smoothed = {c: seen[(*history, c)] + pseudo_count for c in followers}
        total += math.log(smoothed[chord] / sum(smoothed.values()))
    return total


@pytest.mark.parametrize("states", [1, 2, 3])
@pytest.mark.parametrize("order", [2, 3, 4, 5])
def test_the_decoders_agree_with_brute_force(order, states):
    rng = np.random.default_rng([order, states])
    sequences = random_sequences(rng, 3, 6)
    seen = Counter(gram for sequence in sequences for gram in grams_of(sequence.tolist(), order))
    language = NGramModel.estimate(Counts.of(sequences, 5), 3, order, 0.1)
    for frames, advance in ((1, 0.3), (2, 0.3), (6, 0.3), (7, 0.45), (7, 0.8)):
        scores, durations = 2 * rng.standard_normal((frames, 3)), DurationModel(states, advance)
        best = max(
            product(range(3), repeat=frames),
            key=lambda path: path_score(path, scores, durations, seen, order, 0.1),
        )
        assert tuple(decode_exactly(scores, durations, language)) == best
        assert tuple(decode_in_beam(scores, durations, language, 1000)) == best


@pytest.fixture(scope="module")
def noisy_song():
    rng = np.random.default_rng(0)
    sequences = random_sequences(rng, 25)
    truth = np.repeat(np.concatenate(sequences[:3]), 20)
    scores = 3 * np.eye(25)[truth] + rng.standard_normal((len(truth), 25))
    return truth, scores, NGramModel.estimate(Counts.of(sequences, 3), 25, 3, 0.1)


def test_blocks_and_a_beam_find_the_same_path_as_one_trellis(noisy_song, monkeypatch):
    truth, scores, language = noisy_song
    durations = DurationModel.with_mean(20, 2)
    whole = decode_exactly(scores, durations, language)
    assert np.mean(whole == truth) > 0.98 > np.mean(scores.argmax(axis=1) == truth)
    np.testing.assert_array_equal(decode_in_beam(scores, durations, language, 64), whole)
    monkeypatch.setattr(hierarchical, "_TRELLIS_BYTES", 0)
    tracemalloc.start()
    in_blocks = decode_exactly(scores, durations, language)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_array_equal(in_blocks, whole)
    assert peak < len(scores) * 2 * 25**2 * 4 / 3


def test_the_language_model_settles_what_the_sound_leaves_open():
    c, f, g, a_minor = 0, 5, 7, 21
    sequences = [np.array([c, g, a_minor])] * 9 + [np.array([f, g, c])] * 9
    trigram = NGramModel.estimate(Counts.of(sequences, 3), 25, 3, 0.1)
    for first, last in ((c, a_minor), (f, c)):
        scores = np.full((30, 25), -9.0)
        scores[:10, first] = scores[10:20, g] = scores[20:, [c, a_minor]] = 0
        assert decode_exactly(scores, DurationModel(2, 0.2), trigram)[-1] == last


@pytest.mark.parametrize("states", [1, 2, 5])
def test_durations_are_scipys_negative_binomial(states):
    lengths = np.arange(1, 200)
    found = DurationModel(states, 0.1).log_probability(lengths)
    np.testing.assert_allclose(found, nbinom.logpmf(lengths - states, states, 0.1))


def test_fitting_recovers_the_chain():
    model = DurationModel.fit(nbinom.rvs(3, 0.15, size=5000, random_state=0) + 3)
    assert (model.states, model.advance) == (3, pytest.approx(0.15, rel=0.03))


def test_lidstone_smoothing_and_transposition_by_hand():
    counts = Counts.of([np.array([0, 7, 0, 7, 24])], 2).in_every_key(MAJMIN)
    model = NGramModel.estimate(counts, 25, 2, 0.5)
    after_d = np.exp(model.table[model.rows[2]])
    # Up a fifth twice, down a fifth once and to N once, and 24 halves: 16 in all.
    assert after_d[[9, 7, 24, 3, 2]] * 16 == pytest.approx([2.5, 1.5, 1.5, 0.5, 0])
    assert model.log_perplexity(Counts.of([np.array([4, 11])], 2)) == pytest.approx(math.log(6.4))
    assert NGramModel.uniform(25).log_perplexity(counts) == pytest.approx(math.log(24))
