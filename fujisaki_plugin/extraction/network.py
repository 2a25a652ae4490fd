"""A small network that gives each frame the chances of every candidate F0, voicing and trust.

One set of weights scores every candidate from its own harmonics, so that what was learnt from one
voice holds an octave higher. `benchmarks/_train_pitch.py` trains it.
"""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .harmonics import Harmonics, Singles

WEIGHTS_FILE = Path(__file__).with_name("network.json")
# In frames. A candidate is judged over 90 ms, and voicing and trust over 390 ms.
COMB_DILATIONS = (1, 3)
FRAME_DILATIONS = (1, 2, 4, 8)
_CACHED_COLUMNS = 1000  # so many at a time stay in the processor's cache


class Evidence(NamedTuple):
    log_chances: Singles
    """By candidate and frame."""
    voicing: Singles
    trust: Singles


def weigh(heard: Harmonics) -> Evidence:
    hidden = np.maximum(_dense("comb_in", heard.combs), 0)
    for layer, dilation in enumerate(COMB_DILATIONS):
        hidden += np.maximum(_convolved(f"comb.{layer}", hidden, dilation), 0)
    scores = _dense("comb_out", hidden)[0]
    # The floor keeps the chances clear of subnormal numbers, which are slow.
    scores = np.maximum(scores - scores.max(axis=0), -40)
    log_chances = scores - np.log(np.exp(scores).sum(axis=0))
    chances = np.exp(log_chances)
    best = np.einsum("fct,ct->ft", hidden, chances)
    entropy = -(chances * log_chances).sum(axis=0)
    hidden = np.maximum(_dense("frame_in", np.vstack([best, entropy, heard.levels])), 0)[:, None]
    for layer, dilation in enumerate(FRAME_DILATIONS):
        hidden += np.maximum(_convolved(f"frame.{layer}", hidden, dilation), 0)
    voicing, trust = (1 + np.tanh(_dense("frame_out", hidden)[:, 0] / 2)) / 2
    return Evidence(log_chances, voicing, trust)


@cache
def _weights() -> dict[str, Singles]:
    stored = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    return {name: np.array(values, np.float32) for name, values in stored.items()}


def _dense(name: str, inputs: Singles) -> Singles:
    """Features run along the first axis."""
    weight, bias = _weights()[f"{name}.weight"], _weights()[f"{name}.bias"]
    outputs = weight.reshape(len(bias), -1) @ inputs.reshape(len(inputs), -1)
    outputs += bias[:, None]
    return outputs.reshape(-1, *inputs.shape[1:])


def _convolved(name: str, inputs: Singles, dilation: int) -> Singles:
    """Over three frames, and three candidates if there are several, with zeros past the edges."""
    features, rows, frames = inputs.shape
    weight, bias = _weights()[f"{name}.weight"], _weights()[f"{name}.bias"]
    weight = weight.reshape(len(bias), features, -1, 3)
    reach, width = weight.shape[2] // 2, frames + 2 * dilation
    # Laid out flat, with a spare row at the end, each tap's input is one slice.
    padded = np.zeros((features, rows + 2 * reach + 1, width), np.float32)
    padded[:, reach : reach + rows, dilation : dilation + frames] = inputs
    flat = padded.reshape(features, -1)
    firsts = [row * width + column * dilation for row, column in np.ndindex(weight.shape[2:])]
    outputs = np.empty((len(bias), rows * width), np.float32)
    taps = np.empty((features, len(firsts), _CACHED_COLUMNS), np.float32)
    for start in range(0, rows * width, _CACHED_COLUMNS):
        count = min(_CACHED_COLUMNS, rows * width - start)
        for tap, first in enumerate(firsts):
            taps[:, tap, :count] = flat[:, start + first : start + first + count]
        stacked = taps.reshape(-1, _CACHED_COLUMNS)[:, :count]
        outputs[:, start : start + count] = weight.reshape(len(bias), -1) @ stacked + bias[:, None]
    return outputs.reshape(-1, rows, width)[:, :, :frames]
