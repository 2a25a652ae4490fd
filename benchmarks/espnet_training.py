"""Trains a small FastSpeech2 on slt with each source of pitch, and measures it on held-out speech.

It takes about half an hour of one core. FUJISAKI_BENCHMARK_DIR keeps the models, so that a run
that was stopped goes on.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import parselmouth
import soundfile

from fujisaki_plugin.corpus.kaldi import read_entries
from fujisaki_plugin.extraction.world import import_world
from fujisaki_plugin.languages.tokens import utterance_of_tokens
from fujisaki_plugin.model.units import SEMITONES_PER_LN
from fujisaki_plugin.prosody.framing import Framing

from .common import table
from .espnet_common import SLT, quiet_espnet

SYSTEMS = {
    "Dio": ("dio", "none"),
    "Fujisaki": ("fujisaki", "none"),
    "Fujisaki, bad phones excluded": ("fujisaki", "exclude"),
}
SEEDS = (1, 2, 3)
FRAMING = Framing(fs=16000, hop_length=256)


def train(work, extractor, policy, seed):
    """The folder of the model."""
    name = f"train_fastspeech2_small_{extractor}_{policy}"
    model = work / "exp" / f"{name}_seed{seed}"
    if not (model / "valid.loss.ave.pth").exists():
        first = 5 if list((work / "exp").glob(f"{name}_seed*")) else 1
        command = [sys.executable, "-m", "fujisaki_plugin", "espnet", "run", SLT, "-o", work]
        command += ["--stage", first, "--stop_stage", 5, "--nj", 1, "--tag", f"seed{seed}"]
        command += [
            "--pitch_extract",
            extractor,
            "--policy",
            policy,
            "--train_args",
            f"--seed {seed}",
        ]
        subprocess.run(list(map(str, command)), check=True)
    return model


def load(model):
    from espnet2.bin.tts_inference import Text2Speech

    from fujisaki_plugin.espnet import register

    register()
    return Text2Speech(model_file=model / "latest.pth", always_fix_seed=True)


def references(data):
    """Each text, with ln F0 of its vowels by Harvest, which no system saw. Other tokens have 0."""
    texts, sounds = dict(read_entries(data / "text")), dict(read_entries(data / "wav.scp"))
    for name, line in read_entries(data / "durations"):
        samples, rate = soundfile.read(sounds[name])
        durations = np.array(line.split(), dtype=int)
        hz, _ = import_world().harvest(samples, rate, 100, 400, 1000 * FRAMING.step)
        hz = np.pad(hz, (0, 1))[: durations.sum()]
        means = FRAMING.token_means(np.log(np.maximum(hz, 1)), durations, hz > 0)
        vowels = [token[0] in "AEIOU" for token in texts[name].split()] + [False]
        yield texts[name], means * vowels * (durations > 0)


def token_error(voice, held_out):
    """RMSE in semitones."""
    scale, vocoder, voice.vocoder = voice.model.pitch_normalize, voice.vocoder, None
    errors = []
    for text, wanted in held_out:
        predicted = voice(text)["pitch"][:, 0].numpy() * scale.std.item() + scale.mean.item()
        errors.append((predicted - wanted)[wanted > 0])
    voice.vocoder = vocoder
    return SEMITONES_PER_LN * np.sqrt(np.mean(np.concatenate(errors) ** 2))


def heard(output):
    """Times and semitones of the voiced frames, by Praat, from the sound alone."""
    sound = parselmouth.Sound(output["wav"].numpy().astype(float), FRAMING.fs)
    pitch = sound.to_pitch_ac(0.01, 110, pitch_ceiling=450)
    hz = pitch.selected_array["frequency"]
    return pitch.xs()[hz > 0], SEMITONES_PER_LN * np.log(hz[hz > 0])


def contrast(output, word):
    """The 80th percentile of F0 in the word over that in all speech after it."""
    times, level = heard(output)
    inside, after = level[(times >= word.start) & (times < word.end)], level[times >= word.end]
    return (
        np.percentile(inside, 80) - np.percentile(after, 80) if len(inside) * len(after) else np.nan
    )


def sound_changes(voice, texts):
    """For each text: the gain in contrast at strengths 1 and 2, and what a shift of 2 does."""
    from fujisaki_plugin.espnet import PostProcessor

    edit = PostProcessor(voice)
    for text in texts:
        plain = voice(text)
        edges = FRAMING.edges(plain["duration"].numpy())[:-1].tolist()
        words = utterance_of_tokens(text.split(), edges, language="en").words
        # The longest word but for the last two, so that speech follows it.
        index = int(np.argmax([word.end - word.start for word in words[:-2]]))
        gains = [
            contrast(edit(text, word=index + 1, strength=strength), words[index])
            - contrast(plain, words[index])
            for strength in (1, 2)
        ]
        yield *gains, np.median(heard(edit(text, shift=2))[1]) - np.median(heard(plain)[1])


def report(work):
    models = {(s, seed): train(work, *SYSTEMS[s], seed) for seed in SEEDS for s in SYSTEMS}
    # Nothing was chosen on dev: every model is that of the last epoch.
    held_out = [pair for name in ("dev", "eval") for pair in references(work / "data" / name)]
    known = np.concatenate([wanted[wanted > 0] for _, wanted in references(work / "data/train")])
    wanted = np.concatenate([wanted[wanted > 0] for _, wanted in held_out])
    level = SEMITONES_PER_LN * np.sqrt(np.mean((wanted - known.mean()) ** 2))
    print(f"\n{len(held_out)} held-out sentences, {len(wanted)} vowels")
    errors, sounds = [("The training set's mean", f"{level:.2f}", "")], []
    for system in SYSTEMS:
        voices = [load(models[system, seed]) for seed in SEEDS]
        found = [token_error(voice, held_out) for voice in voices]
        spread = f"{np.mean(found):.2f} ± {np.std(found, ddof=1):.2f}"
        errors.append((system, spread, ", ".join(f"{error:.2f}" for error in found)))
        changes = np.array(list(sound_changes(voices[0], [text for text, _ in held_out[::2]])))
        rose = f"{np.sum(changes[:, 0] > 0)} of {len(changes)}"
        sounds.append((system, *(f"{mean:+.1f}" for mean in np.nanmean(changes, axis=0)), rose))
    table(["Pitch", "Vowel RMSE, st", "By seed"], errors)
    table(["Seed 1", "Focus 1, st", "Focus 2", "Shift of 2", "Focus 1 raised the contrast"], sounds)


def main():
    quiet_espnet()
    with tempfile.TemporaryDirectory() as folder:
        report(Path(os.environ.get("FUJISAKI_BENCHMARK_DIR", folder)).absolute())
