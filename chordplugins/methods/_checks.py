"""What a model's numbers must satisfy, beyond their shapes."""

from collections.abc import Mapping

import numpy as np

from chordplugins.errors import ModelError


def check_statistics(path: str | None, model: Mapping[str, np.ndarray], *positive: str) -> None:
    """The ``covariances`` are those of Gaussians, and the arrays named are above 0."""
    if np.linalg.eigvalsh(model["covariances"].astype(float)).min() < 1e-12:
        raise ModelError(f"{path}: damaged model: covariances are not positive definite")
    for name in positive:
        if model[name].min() <= 0:
            raise ModelError(f"{path}: damaged model: {name} must be above 0")
