"""The extractor's CPU time beside Dio's, and what the post-processor adds to a sentence."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from .common import arctic, cpu_seconds, table
from .espnet_common import CONFIGS, SLT, quiet_espnet, untrained_voice
from .trackers import TRACKERS


def extract_all(extractor, clips, given):
    return [extractor(clip, **more) for clip, more in zip(clips, given, strict=True)]


def extractors():
    import torch
    from espnet2.tts.feats_extract.dio import Dio

    from fujisaki_plugin.espnet import FujisakiPitch

    for fs, hop in ((16000, 256), (22050, 256), (24000, 300), (44100, 512)):
        sounds = [resample_poly(soundfile.read(path)[0], fs, 16000) for path in arctic(16)]
        clips = [torch.tensor(sound, dtype=torch.float32)[None] for sound in sounds]
        seconds = sum(map(len, sounds)) / fs
        # Tokens of six frames, as phones are.
        frames = [clip.shape[1] // hop + 1 for clip in clips]
        given = [
            {
                "feats_lengths": torch.tensor([n]),
                "durations": torch.tensor([[6] * (n // 6) + [n % 6]]),
            }
            for n in frames
        ]
        options = {"fs": fs, "hop_length": hop, "reduction_factor": 1}
        makes = Dio(**options), *(FujisakiPitch(**options, tracker=name) for name in TRACKERS)
        runs = [partial(extract_all, make, clips, given) for make in makes]
        # In turns, so that a busy moment does not fall on one of them.
        costs = np.min([[cpu_seconds(run, 1) for run in runs] for _ in range(2)], axis=0)
        dio, *ours = 1000 * costs / seconds
        yield fs, f"{dio:.1f}", *(f"{cost:.1f} ({cost / dio:.2f}×)" for cost in ours)


def post_processor():
    import torch

    from fujisaki_plugin.espnet import PostProcessor
    from fujisaki_plugin.espnet.tokens import tokens_of_utterance
    from fujisaki_plugin.formats.labels import read_utterance

    grids = sorted(SLT.glob("*.TextGrid"))[::8]
    texts = [" ".join(tokens_of_utterance(read_utterance(grid))[0]) for grid in grids]
    with tempfile.TemporaryDirectory() as folder:
        vocabulary = sorted({token for text in texts for token in text.split()})
        voice = untrained_voice(Path(folder), CONFIGS / "train_fastspeech2.yaml", vocabulary)
    # The decoder's time would drown the difference, and no edit changes it.
    voice.vocoder = None
    voice.tts.decoder.forward = lambda hidden, mask: (hidden[:, :2], mask)
    processor = PostProcessor(voice)
    cases = {
        "nothing": {},
        "shift": {"shift": 2},
        "reshape": {"reshape": True},
        "focus": {"word": 2},
        "all at once": {"word": 2, "reshape": True, "shift": 2, "accent_scale": 1.3},
    }
    encode, encoded = voice.tts.encoder.forward, {}
    voice.tts.encoder.forward = lambda ids, mask: (
        encoded.get(key := tuple(ids[0].tolist())) or encoded.setdefault(key, encode(ids, mask))
    )

    def least(speak, text):
        spent = []
        for _ in range(6):
            began = time.process_time()
            with torch.no_grad():
                speak(text)
            spent.append(time.process_time() - began)
        return 1000 * min(spent)

    for name, edits in cases.items():
        added = [least(lambda t, e=edits: processor(t, **e), t) - least(voice, t) for t in texts]
        yield name, f"{np.mean(added):.1f}", f"{np.max(added):.1f}"


def main():
    quiet_espnet()
    table(["fs", "Dio, ms a second", *TRACKERS], extractors())
    table(["Edit", "Mean ms added", "Most"], post_processor())
