"""What we ask of Whisper about 30 s of sound: its language, its words, and when a text is said."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

import ctranslate2
import numpy as np
from tokenizers import Tokenizer

from chordplugins.lyrics.timing.sightings import TimedText
from chordplugins.lyrics.whisper.log_mel import HOP, RATE, log_mel

_STEP_SECONDS = 0.02
_MOST_HEARD_TOKENS = 224
_MOST_GIVEN_TOKENS = 440
_MOST_THREADS = 8


class Window(NamedTuple):
    """A stretch of the recording, in seconds, as the encoder gives it."""

    start: float
    end: float
    encoded: Any


class Whisper:
    """A model in CTranslate2's form, with its ``tokenizer.json``, from ``folder``.

    Up to ``workers`` threads may use it at once: windows side by side gain more from the cores
    than several threads in one window do.
    """

    def __init__(self, folder: Path) -> None:
        self.workers = min(_cores(), _MOST_THREADS)
        self._model = ctranslate2.models.Whisper(
            str(folder), compute_type="int8", inter_threads=self.workers, intra_threads=1
        )
        tokenizer: Any = Tokenizer.from_file(str(folder / "tokenizer.json"))
        # From version 1 on, a tokenizer is compiled before use.
        self._tokenizer = tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer

    def knows(self, language: str) -> bool:
        if not self._model.is_multilingual:
            return language == "en"
        return len(language) <= 3 and self._tokenizer.token_to_id(f"<|{language}|>") is not None

    def encode(self, samples: np.ndarray, start: float) -> Window:
        features = np.ascontiguousarray(log_mel(samples, self._model.n_mels)[None])
        encoded = self._model.encode(ctranslate2.StorageView.from_array(features))
        return Window(start, start + len(samples) / RATE, encoded)

    def languages(self, window: Window) -> dict[str, float]:
        """The probability of each language, by its code."""
        if not self._model.is_multilingual:
            return {"en": 1.0}
        guesses = self._model.detect_language(window.encoded)[0]
        return {token.strip("<|>"): probability for token, probability in guesses}

    def transcribe(self, window: Window, language: str) -> str:
        prompt = [*self._opening(language), self._tokenizer.token_to_id("<|notimestamps|>")]
        (result,) = self._model.generate(
            window.encoded, [prompt], beam_size=1, max_length=2 * _MOST_HEARD_TOKENS
        )
        return self._tokenizer.decode(result.sequences_ids[0])

    def align(self, window: Window, language: str, text: str) -> TimedText:
        """Make the model say ``text``, and follow where in the sound it attends meanwhile."""
        plain = text.replace("|", "/")  # so that no words spell one of the model's own signs
        tokens = self._tokenizer.encode(plain, add_special_tokens=False).ids[:_MOST_GIVEN_TOKENS]
        if not tokens:
            return TimedText(text, np.empty(0), np.empty(0), np.empty(0))
        frames = max(round((window.end - window.start) * RATE / HOP), 2)
        (result,) = self._model.align(window.encoded, self._opening(language), [tokens], frames)
        path = np.array(result.alignments).reshape(-1, 2)
        steps = np.append(path[:, 1], frames // 2)[path[:, 0].searchsorted(range(len(tokens) + 1))]
        times = window.start + steps * _STEP_SECONDS
        # A token's name has one character for each byte that it stands for.
        token_ends = np.cumsum([len(self._tokenizer.id_to_token(token)) for token in tokens])
        first_bytes = np.cumsum([0, *(len(character.encode()) for character in plain[:-1])])
        owners = token_ends.searchsorted(first_bytes, side="right").clip(max=len(tokens) - 1)
        probabilities = np.array(result.text_token_probs)
        return TimedText(text, times[owners], times[owners + 1], probabilities[owners])

    def _opening(self, language: str) -> list[int]:
        names = ["startoftranscript"]
        if self._model.is_multilingual:
            names += [language, "transcribe"]
        return [self._tokenizer.token_to_id(f"<|{name}|>") for name in names]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
