"""Muon on processors with and without bfloat16."""

import torch

from chordplugins.training import precision


def stepped(optimiser_class):
    """The weights after two steps from zero, and the momentum."""
    torch.manual_seed(0)
    weights = torch.nn.Parameter(torch.zeros(8, 24))
    optimiser = optimiser_class([weights], lr=1, weight_decay=0, nesterov=False)
    for _ in range(2):
        weights.grad = torch.randn(8, 24)
        optimiser.step()
    return weights.detach(), optimiser.state[weights]["momentum_buffer"]


def test_with_bfloat16_muon_is_pytorchs(monkeypatch):
    monkeypatch.setattr(precision, "_HAS_BFLOAT16", True)
    assert torch.equal(stepped(precision.Muon)[0], stepped(torch.optim.Muon)[0])


def test_without_bfloat16_muon_takes_the_same_steps_in_float32(monkeypatch):
    monkeypatch.setattr(precision, "_HAS_BFLOAT16", False)
    weights, momentum = stepped(precision.Muon)
    rounded_weights, expected_momentum = stepped(torch.optim.Muon)
    assert not torch.equal(weights, rounded_weights)
    assert torch.allclose(weights, rounded_weights, atol=0.05)
    assert torch.equal(momentum, expected_momentum)
