import numpy as np
import pytest
from scipy import signal, special

from chordplugins.networks.layers import Convolution, Dense, elu, sigmoid, softmax
from chordplugins.networks.spans import in_spans, split


@pytest.mark.parametrize("shape", [(5,), (7, 5), (7, 12, 5), (0, 5)])
def test_a_dense_layer_works_on_the_last_axis(shape):
    rng = np.random.default_rng(0)
    weight, bias, x = rng.normal(size=(3, 5)), rng.normal(size=3), rng.normal(size=shape)
    np.testing.assert_allclose(Dense(weight, bias)(x), x @ weight.T + bias)


@pytest.mark.parametrize(
    ("steps", "taps", "dilation"),
    [((20,), (5,), 2), ((3,), (5,), 4), ((1,), (3,), 1), ((9, 9), (3, 3), 2), ((2, 2), (3, 3), 4)],
)
def test_a_convolution_is_scipys(steps, taps, dilation):
    rng = np.random.default_rng(0)
    kernel, x = rng.normal(size=(1, 4, *taps)), rng.normal(size=(*steps, 4))
    dilated = np.zeros((4, *(dilation * (count - 1) + 1 for count in taps)))
    dilated[(slice(None), *[slice(None, None, dilation)] * len(taps))] = kernel[0]
    expected = sum(signal.correlate(x[..., i], dilated[i], "same") for i in range(4)) + 1
    found = Convolution(kernel, np.ones(1), dilation)(x)
    np.testing.assert_allclose(found[..., 0], expected, atol=1e-9)


def test_the_activation_functions_are_scipys():
    x = np.array([[-1000.0, -2, 0, 3, 1000], [1, 2, 3, 4, 5]])
    np.testing.assert_allclose(sigmoid(x), special.expit(x), atol=1e-12)
    np.testing.assert_allclose(softmax(x), special.softmax(x, axis=1), atol=1e-12)
    np.testing.assert_allclose(elu(x), np.where(x > 0, x, np.expm1(np.minimum(x, 0))))


@pytest.mark.parametrize("length", [0, 1, 10, 11, 95])
def test_spans_hold_every_row_once(length):
    rows, spans = np.arange(length), split(length, 10, reach=3)
    assert [row for span in spans for row in rows[span.seen][span.kept]] == rows.tolist()
    assert all(len(rows[span.own]) <= 10 for span in spans)


@pytest.mark.parametrize("length", [5, 64, 65, 1000])
def test_work_in_spans_equals_work_on_the_whole(length):
    rows = np.random.default_rng(0).integers(9, size=(length, 1)).astype(float)
    smooth = Convolution(np.ones((2, 1, 3)), None, dilation=2)
    np.testing.assert_array_equal(in_spans(smooth, rows, 64, smooth.reach), smooth(rows))
