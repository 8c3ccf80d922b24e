"""Mixed precision for PyTorch, on the processors where it saves time."""

import torch

# Other processors emulate bfloat16, which is many times slower than float32.
_HAS_BFLOAT16 = torch.cpu._is_avx512_bf16_supported()


def mixed_precision(*, wanted: bool = True) -> torch.autocast:
    """A context that computes in bfloat16, if that is ``wanted`` and the processor has it."""
    return torch.autocast("cpu", torch.bfloat16, enabled=wanted and _HAS_BFLOAT16)
