"""Checking that a model's covariances and probabilities are valid."""

from collections.abc import Mapping

import numpy as np

from chordplugins.errors import ModelError


def check_statistics(path: str | None, model: Mapping[str, np.ndarray], *positive: str) -> None:
    """Check that ``covariances`` are positive definite, and the arrays in ``positive`` above 0."""
    if np.linalg.eigvalsh(model["covariances"].astype(float)).min() < 1e-12:
        raise ModelError(f"{path}: damaged model: covariances are not positive definite")
    for name in positive:
        if model[name].min() <= 0:
            raise ModelError(f"{path}: damaged model: {name} must be above 0")
