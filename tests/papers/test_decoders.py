"""Viterbi and Baum-Welch against every path spelled out, and against libraries."""

from itertools import product

import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM
from scipy.stats import multivariate_normal

from chordplugins.decoding.baum_welch import Chain, baum_welch, expect, maximise
from chordplugins.decoding.gaussians import Gaussians
from chordplugins.decoding.viterbi import viterbi, viterbi_switching

SMALL = [(1, 3), (2, 1), (2, 4), (5, 3), (7, 2)]


def random_model(frames, states, seed=0):
    rng = np.random.default_rng(seed)
    chain = Chain(rng.dirichlet(np.ones(states)), rng.dirichlet(np.ones(states), states))
    return np.log(rng.random((frames, states))), chain


def every_path(scores):
    """All paths, and the sum of the scores along each."""
    frames, states = scores.shape
    paths = np.array(list(product(range(states), repeat=frames)))
    return paths, scores[np.arange(frames), paths].sum(axis=1)


def path_probabilities(scores, chain):
    paths, totals = every_path(scores)
    moves = chain.transitions[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    return paths, chain.initial[paths[:, 0]] * moves * np.exp(totals)


def decode(scores, chain):
    with np.errstate(divide="ignore"):
        return viterbi(scores, np.log(chain.transitions), np.log(chain.initial)).tolist()


@pytest.mark.parametrize(("frames", "states"), SMALL)
def test_viterbi_finds_the_best_of_all_paths(frames, states):
    for seed in range(10):
        scores, chain = random_model(frames, states, seed)
        paths, probabilities = path_probabilities(scores, chain)
        assert decode(scores, chain) == paths[probabilities.argmax()].tolist()


def test_viterbi_takes_no_forbidden_step():
    one_way = Chain(np.array([1.0, 0, 0]), (np.eye(3) + np.roll(np.eye(3), 1, axis=1)) / 2)
    assert decode(np.log([[0.1, 0.1, 0.8]] * 4), one_way) == [0, 1, 2, 2]


@pytest.mark.parametrize("states", [24, 300])
def test_viterbi_agrees_with_librosa(states, librosa):
    scores, chain = random_model(100, states)
    expected = librosa.sequence.viterbi(np.exp(scores).T, chain.transitions, p_init=chain.initial)
    assert decode(scores, chain) == expected.tolist()


@pytest.mark.parametrize(("frames", "states"), SMALL)
def test_switching_finds_the_best_of_all_paths(frames, states):
    for seed in range(10):
        scores, _ = random_model(frames, states, seed)
        costs = np.random.default_rng(seed + 10).exponential(0.5, frames)
        paths, totals = every_path(scores)
        best = (totals - (np.diff(paths) != 0) @ costs[1:]).argmax()
        assert viterbi_switching(scores, costs).tolist() == paths[best].tolist()


def test_switching_agrees_with_librosa(librosa):
    scores, _ = random_model(200, 25)
    loop = librosa.sequence.transition_loop(25, 0.3)
    found = viterbi_switching(scores, np.full(200, np.log(loop[0, 0] / loop[0, 1])))
    assert found.tolist() == librosa.sequence.viterbi(np.exp(scores).T, loop).tolist()


@pytest.mark.parametrize(("frames", "states"), SMALL)
def test_expectations_are_sums_over_all_paths(frames, states):
    scores, chain = random_model(frames, states)
    paths, probabilities = path_probabilities(scores, chain)
    shares, visits = probabilities / probabilities.sum(), np.eye(states)[paths]
    found = expect(scores, chain)
    assert found.log_likelihood == pytest.approx(np.log(probabilities.sum()))
    np.testing.assert_allclose(found.posteriors, np.einsum("p,pts->ts", shares, visits))
    moves = np.einsum("p,pti,ptj->ij", shares, visits[:, :-1], visits[:, 1:])
    np.testing.assert_allclose(found.moves, moves)


def test_extreme_scores_do_not_underflow():
    scores = np.tile([[0.0, -1e6], [-1e6, 0.0]], (500, 1)) - 1e4
    chain = baum_welch([scores], Chain.starting_anywhere(np.full((2, 2), 0.5)), 3)
    np.testing.assert_allclose(chain.transitions, [[0, 1], [1, 0]], atol=1e-9)
    assert np.isfinite(expect(scores[::-1], chain).posteriors).all()


@pytest.fixture
def gaussian_model():
    rng = np.random.default_rng(1)
    factors = rng.normal(size=(3, 2, 2))
    gaussians = Gaussians(rng.normal(size=(3, 2)), factors @ factors.transpose(0, 2, 1) + np.eye(2))
    return rng.normal(size=(120, 2)), random_model(1, 3)[1], gaussians


def fit_hmmlearn(observations, chain, gaussians, trained, lengths=None):
    model = GaussianHMM(
        3, "full", covars_prior=0, n_iter=4, tol=-np.inf, params=trained, init_params=""
    )
    model.startprob_, model.transmat_ = chain
    model.means_, model.covars_ = gaussians
    return model.fit(observations, lengths)


def test_densities_agree_with_scipy(gaussian_model):
    observations, _, gaussians = gaussian_model
    expected = [multivariate_normal.logpdf(observations, *g) for g in zip(*gaussians, strict=True)]
    np.testing.assert_allclose(gaussians.log_densities(observations).T, expected)


def test_training_the_chain_on_a_corpus_agrees_with_hmmlearn(gaussian_model):
    observations, chain, gaussians = gaussian_model
    found = baum_welch(np.split(gaussians.log_densities(observations), [50]), chain, 4)
    expected = fit_hmmlearn(*gaussian_model, "st", [50, 70])
    np.testing.assert_allclose(found.initial, expected.startprob_)
    np.testing.assert_allclose(found.transitions, expected.transmat_)


def test_training_everything_agrees_with_hmmlearn(gaussian_model):
    observations, chain, gaussians = gaussian_model
    for _ in range(4):
        expectation = expect(gaussians.log_densities(observations), chain)
        chain = maximise([expectation])
        gaussians = Gaussians.fit(observations, expectation.posteriors, floor=0)
    expected = fit_hmmlearn(*gaussian_model, "stmc")
    np.testing.assert_allclose(chain.transitions, expected.transmat_)
    np.testing.assert_allclose(gaussians.means, expected.means_)
    np.testing.assert_allclose(gaussians.covariances, expected.covars_)
