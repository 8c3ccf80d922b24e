"""bfloat16 for PyTorch, only on the processors where it saves time."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

import torch
from torch.overrides import TorchFunctionMode

# Other processors emulate bfloat16, which is many times slower than float32.
_HAS_BFLOAT16 = torch.cpu._is_avx512_bf16_supported()


def mixed_precision(*, wanted: bool = True) -> torch.autocast:
    """A context that computes in bfloat16, if that is ``wanted`` and the processor has it."""
    return torch.autocast("cpu", torch.bfloat16, enabled=wanted and _HAS_BFLOAT16)


class Muon(torch.optim.Muon):
    """PyTorch's Muon always orthogonalises in bfloat16. This one does where that is fast."""

    def step(self, closure: Callable[[], float] | None = None) -> Any:
        with nullcontext() if _HAS_BFLOAT16 else _WithoutBfloat16():
            return super().step(closure)


class _WithoutBfloat16(TorchFunctionMode):
    """Makes ``tensor.bfloat16()`` a plain copy, which its caller may change in place."""

    def __torch_function__(
        self,
        func: Callable[..., Any],
        types: Sequence[type],
        args: Sequence[Any] = (),
        kwargs: Mapping[str, Any] | None = None,
    ) -> Any:
        function = torch.Tensor.clone if func is torch.Tensor.bfloat16 else func
        return function(*args, **(kwargs or {}))
