"""A PyTorch training loop that saves checkpoints, so that a stopped run can be resumed."""

import io
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import torch

from chordplugins._support.atomic import write_whole
from chordplugins.errors import ModelError
from chordplugins.training.progress import progress, report
from chordplugins.training.trainer import Job

FORMAT_VERSION = 1
_SECONDS_BETWEEN_SAVES = 60


class Steps:
    """Counts to ``total`` under a progress bar, and keeps ``parts`` in the job's checkpoint.

    ``parts`` are the things with a ``state_dict``: networks and optimisers. If the checkpoint is
    there, they are restored and the count goes on from it. Each step gets a generator, and PyTorch
    a seed, made from the job's seed and the step's number, so a resumed run equals an unbroken one.

    Examples
    --------
    ::

        steps = Steps(job, 1000, {"network": network, "optimiser": optimiser})
        for step, rng in steps:
            ...
            steps.show(loss=loss.item())
    """

    def __init__(self, job: Job, total: int, parts: Mapping[str, Any]) -> None:
        self._job, self._total, self._parts = job, total, parts
        self._shown: dict[str, float] = {}
        self._init = getattr(job.options, "init", None)
        self._done = 0
        if job.checkpoint and job.checkpoint.exists():
            self._restore(job.checkpoint)
            report(f"resuming from step {self._done} of {job.checkpoint}")

    def __iter__(self) -> Iterator[tuple[int, np.random.Generator]]:
        self._save()  # a place that cannot be written to should show now, not after a minute
        saved = time.monotonic()
        remaining = range(self._done, self._total)
        with progress(remaining, "training", initial=self._done, total=self._total) as bar:
            for step in bar:
                rng = np.random.default_rng([self._job.seed, step])
                torch.manual_seed(int(rng.integers(1 << 62)))
                yield step, rng
                self._done = step + 1
                bar.set_postfix(self._shown, refresh=False)
                if time.monotonic() - saved > _SECONDS_BETWEEN_SAVES:
                    self._save()
                    saved = time.monotonic()
        self._save()

    def show(self, **values: float) -> None:
        """Put running means of ``values`` beside the bar."""
        for name, value in values.items():
            self._shown[name] = 0.98 * self._shown.get(name, value) + 0.02 * value

    def _save(self) -> None:
        if self._job.checkpoint:
            header = {"format_version": FORMAT_VERSION, "method": self._job.method}
            states = {name: part.state_dict() for name, part in self._parts.items()}
            buffer = io.BytesIO()
            torch.save({**header, "init": self._init, "step": self._done, "parts": states}, buffer)
            write_whole(self._job.checkpoint, buffer.getvalue())

    def _restore(self, path: Path) -> None:
        try:
            saved = torch.load(path, map_location="cpu", weights_only=True)
            if (saved["format_version"], saved["method"]) != (FORMAT_VERSION, self._job.method):
                raise ValueError("another method or release wrote it")
            for name, part in self._parts.items():
                part.load_state_dict(saved["parts"][name])
            self._done = int(saved["step"])
        except Exception as error:  # PyTorch has many for a damaged file
            raise ModelError(
                f"{path}: not a checkpoint of {self._job.method} that this release can resume; "
                "remove it to start afresh"
            ) from error
        if saved.get("init", self._init) != self._init:
            raise ModelError(f"{path}: a run with another --init; remove it to start afresh")
