"""Trains the pitch network: `python -m benchmarks._train_pitch [STEPS]`, which needs PyTorch.

It learns the F0 and the trust that Praat's tracker gives clean speech, and is made to give two
copies of that speech the same trust, since the fit's choices turn on the weights of its frames.
"""

import json
import sys

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from fujisaki_plugin.extraction.harmonics import CANDIDATES, CANDIDATES_PER_OCTAVE
from fujisaki_plugin.extraction.network import COMB_DILATIONS, FRAME_DILATIONS, WEIGHTS_FILE

from ._pitch_examples import example, teacher, training_speech

PAIRS = 2
COMB_WIDTH, FRAME_WIDTH = 16, 32
SAME_TRUST = 6.0


class Network(nn.Module):
    """What `extraction.network` computes."""

    def __init__(self, combs, levels):
        super().__init__()
        self.comb_in = nn.Linear(combs, COMB_WIDTH)
        self.comb = nn.ModuleList(
            nn.Conv2d(COMB_WIDTH, COMB_WIDTH, 3, padding=(1, d), dilation=(1, d))
            for d in COMB_DILATIONS
        )
        self.comb_out = nn.Linear(COMB_WIDTH, 1)
        self.frame_in = nn.Conv1d(COMB_WIDTH + 1 + levels, FRAME_WIDTH, 1)
        self.frame = nn.ModuleList(
            nn.Conv1d(FRAME_WIDTH, FRAME_WIDTH, 3, padding=d, dilation=d) for d in FRAME_DILATIONS
        )
        self.frame_out = nn.Conv1d(FRAME_WIDTH, 2, 1)

    def forward(self, combs, levels):
        # With the features last, training is quicker.
        hidden = self.comb_in(combs.flatten(2).mT).relu().unflatten(1, combs.shape[2:])
        for layer in self.comb:
            hidden = hidden + layer(hidden.permute(0, 3, 1, 2)).permute(0, 2, 3, 1).relu()
        log_chances = self.comb_out(hidden)[..., 0].log_softmax(1)
        chances = log_chances.exp()
        best = (hidden * chances[..., None]).sum(1).mT
        entropy = -(chances * log_chances).sum(1, keepdim=True)
        hidden = self.frame_in(torch.cat([best, entropy, levels], 1)).relu()
        for layer in self.frame:
            hidden = hidden + layer(hidden).relu()
        return log_chances, *self.frame_out(hidden).unbind(1)


def batch(speech, random):
    pairs = [example(speech, random) for _ in range(PAIRS)]
    copies = [copy for both, _ in pairs for copy in both]
    targets = np.repeat([target for _, target in pairs], 2, axis=0).astype(np.float32)
    arrays = np.stack([c.combs for c in copies]), np.stack([c.levels for c in copies]), targets
    return [torch.from_numpy(array) for array in arrays]


def losses(network, combs, levels, targets):
    log_chances, voicing, trust = network(combs, levels)
    log_f0, voiced, trusted, belief = targets.unbind(1)
    place = (log_f0 - np.log(CANDIDATES[0])) * CANDIDATES_PER_OCTAVE / np.log(2)
    away = torch.arange(len(CANDIDATES))[:, None] - place[:, None]
    wanted = (-((away / 0.6) ** 2) / 2).softmax(1)
    weight = trusted + 0.2 * belief * (voiced > 0.99)
    clean, degraded = trust.sigmoid()[::2], trust.sigmoid()[1::2]
    return torch.stack(
        [
            -((wanted * log_chances).sum(1) * weight).mean(),
            functional.binary_cross_entropy_with_logits(voicing, voiced, belief),
            functional.binary_cross_entropy_with_logits(trust, trusted),
            SAME_TRUST * ((clean - degraded) ** 2).mean(),
        ]
    )


def write(network):
    weights = {
        name: np.round(value.double().numpy(), 4).tolist()
        for name, value in network.state_dict().items()
    }
    lines = (f'"{name}": {json.dumps(v, separators=(",", ":"))}' for name, v in weights.items())
    WEIGHTS_FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main(steps):
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    random = np.random.default_rng(0)
    speech = [teacher(path) for path in training_speech()]
    network = Network(*(part.shape[1] for part in batch(speech, random)[:2]))
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, steps, pct_start=0.08)
    recent = []
    for step in range(1, steps + 1):
        parts = losses(network, *batch(speech, random))
        optimiser.zero_grad()
        parts.sum().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        recent.append(parts.detach().numpy())
        if step % 100 == 0:
            print(step, np.round(np.mean(recent[-100:], axis=0), 3), flush=True)
            write(network)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 4000)
