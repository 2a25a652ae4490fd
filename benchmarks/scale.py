"""Long recordings and large corpora, through the command line. It takes about ten minutes."""

import sys
import tempfile
from itertools import cycle
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from fujisaki_plugin.formats.textgrid import read_grid, write_grid
from fujisaki_plugin.model.grid import Grid, Interval, IntervalTier

from .common import CORPORA, process_cost, table

RECORDINGS = sorted((CORPORA / "en_arctic" / "slt").glob("*.flac"))


def fujisaki(*arguments):
    return process_cost([sys.executable, "-m", "fujisaki_plugin", *arguments])


def write_long(path, minutes, pauses, rate=16000):
    """Sentences end to end, with their TextGrid. Without pauses, every silence is cut out."""
    tiers = {"words": [], "phones": []}
    with soundfile.SoundFile(path, "w", rate, 1, "PCM_16") as sound:
        for source in cycle(RECORDINGS):
            if sound.frames >= 60 * minutes * rate:
                break
            samples = resample_poly(soundfile.read(source)[0], rate, 16000)
            own = {tier.name: tier for tier in read_grid(source.with_suffix(".TextGrid")).tiers}
            for word in own["words"].intervals:
                piece = samples[round(word.start * rate) : round(word.end * rate)]
                if len(piece) and (word.text or pauses):
                    start, end = sound.frames / rate, (sound.frames + len(piece)) / rate
                    phones = [
                        p for p in own["phones"].intervals if word.start <= p.start < word.end
                    ]
                    edges = [start, *(start + p.start - word.start for p in phones[1:]), end]
                    texts = [phone.text for phone in phones] or [""]
                    tiers["words"].append(Interval(start, end, word.text))
                    tiers["phones"] += map(Interval, edges, edges[1:], texts)
                    sound.write(np.clip(piece, -1, 1))
    layers = (IntervalTier(name, 0, end, tuple(spans)) for name, spans in tiers.items())
    write_grid(Grid(0, end, tuple(layers)), path.with_suffix(".TextGrid"))


def long_recordings(folder):
    for pauses, rate in ((True, 16000), (False, 16000), (True, 48000)):
        costs = []
        for minutes in (6, 60):
            write_long(folder / "long.wav", minutes, pauses, rate)
            costs.append(fujisaki("extract", folder / "long.wav", "-o", folder / "long", "--force"))
        (short, _), (long, memory) = costs
        name = f"{rate // 1000} kHz, {'with' if pauses else 'without'} pauses"
        yield name, f"{short:.1f}", f"{long:.1f}", f"{long / short:.1f}", f"{memory:.0f}"


def linked_corpus(folder, count):
    for number, source in zip(range(count), cycle(RECORDINGS)):
        for suffix in (".flac", ".TextGrid"):
            link = folder / f"speaker{number // 500}" / f"{number}{suffix}"
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(source.with_suffix(suffix))
    return folder


def large_corpora(folder):
    corpora = {count: linked_corpus(folder / str(count), count) for count in (1000, 10000)}
    for command, count, jobs in (
        ("extract", 1000, 1),
        ("extract", 1000, 2),
        ("extract", 10000, 2),
        ("select", 1000, 2),
        ("select", 10000, 2),
    ):
        output = folder / f"{command}-{count}-{jobs}"
        seconds, memory = fujisaki(command, corpora[count], "-o", output, "--jobs", jobs)
        yield command, count, jobs, f"{seconds:.1f}", f"{memory:.0f}"


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fujisaki("extract", RECORDINGS[0], "-o", folder / "warm")
        table(
            ["One recording", "6 min, s", "60 min, s", "Ratio (≤ 12)", "MB at 60 min (≤ 1,024)"],
            long_recordings(folder),
        )
        table(["Command", "Files", "Jobs", "Seconds", "MB a process"], large_corpora(folder))
