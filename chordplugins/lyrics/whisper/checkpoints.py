"""Turning a Whisper checkpoint, as Hugging Face keeps it, into CTranslate2's 8-bit form.

CTranslate2's own converter loads the checkpoint with Transformers and PyTorch, which are many
times the size of all else that we install. The weights need only be put in their places.
"""

from __future__ import annotations

import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from ctranslate2.specs import WhisperSpec
from safetensors.numpy import load_file

_Weights = Mapping[str, np.ndarray]


def convert(checkpoint: Path, target: Path) -> None:
    """Write the model in the folder ``checkpoint`` to the existing folder ``target``."""
    shape, generation, tokenizer = (
        json.loads((checkpoint / name).read_bytes())
        for name in ("config.json", "generation_config.json", "tokenizer.json")
    )
    weights = {
        name.removeprefix("model."): values.astype(np.float32, copy=False)
        for name, values in load_file(checkpoint / "model.safetensors").items()
    }
    spec = WhisperSpec(
        shape["encoder_layers"],
        shape["encoder_attention_heads"],
        shape["decoder_layers"],
        shape["decoder_attention_heads"],
    )
    _fill(spec.encoder.conv1, weights, "encoder.conv1")
    _fill(spec.encoder.conv2, weights, "encoder.conv2")
    _fill_stack(spec.encoder, weights, "encoder")
    _fill_stack(spec.decoder, weights, "decoder")
    spec.decoder.embeddings.weight = weights["decoder.embed_tokens.weight"]
    spec.decoder.projection.weight = weights["decoder.embed_tokens.weight"]

    ids = tokenizer["model"]["vocab"] | {
        token["content"]: token["id"] for token in tokenizer["added_tokens"]
    }
    tokens = sorted(ids, key=ids.__getitem__)
    timestamps = [f"<|{step * 0.02:.2f}|>" for step in range(shape["vocab_size"] - len(tokens))]
    spec.register_vocabulary(tokens + timestamps)
    spec.config.suppress_ids = generation["suppress_tokens"]
    spec.config.suppress_ids_begin = generation["begin_suppress_tokens"]
    spec.config.alignment_heads = generation["alignment_heads"]
    spec.config.lang_ids = sorted(generation.get("lang_to_id", {}).values())

    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(target))
    shutil.copyfile(checkpoint / "tokenizer.json", target / "tokenizer.json")


def _fill_stack(stack: Any, weights: _Weights, name: str) -> None:
    stack.position_encodings.encodings = weights[f"{name}.embed_positions.weight"]
    _fill_norm(stack.layer_norm, weights, f"{name}.layer_norm")
    for number, layer in enumerate(stack.layer):
        own = f"{name}.layers.{number}"
        _fill_attention(layer.self_attention, weights, f"{own}.self_attn", ["qkv", ["out"]])
        if name == "decoder":
            _fill_attention(layer.attention, weights, f"{own}.encoder_attn", ["q", "kv", ["out"]])
        _fill(layer.ffn.linear_0, weights, f"{own}.fc1")
        _fill(layer.ffn.linear_1, weights, f"{own}.fc2")
        _fill_norm(layer.ffn.layer_norm, weights, f"{own}.final_layer_norm")


def _fill_attention(attention: Any, weights: _Weights, name: str, groups: list[Any]) -> None:
    """CTranslate2 stacks each of the ``groups`` of projections in one matrix."""
    for linear, group in zip(attention.linear, groups, strict=True):
        _fill(linear, weights, *(f"{name}.{projection}_proj" for projection in group))
    _fill_norm(attention.layer_norm, weights, f"{name}_layer_norm")


def _fill(layer: Any, weights: _Weights, *names: str) -> None:
    matrices = [weights[f"{name}.weight"] for name in names]
    # The keys' projection has no bias.
    no_bias = np.zeros(len(matrices[0]), np.float32)
    layer.weight = np.concatenate(matrices)
    layer.bias = np.concatenate([weights.get(f"{name}.bias", no_bias) for name in names])


def _fill_norm(norm: Any, weights: _Weights, name: str) -> None:
    norm.gamma, norm.beta = weights[f"{name}.weight"], weights[f"{name}.bias"]
