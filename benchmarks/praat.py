"""A warm click in the real Praat on 5 s of speech, beside the same job from the shell."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from fujisaki_plugin.praat.plugin import install

from .common import arctic, table

CLICK = """Read from file: "a.wav"
stopwatch
runScript: "plugin_fujisaki/{}.praat", {}, "quiet=yes"
writeInfoLine: stopwatch
"""
JOBS = {
    "To Fujisaki commands": (
        CLICK.format("to_commands", '0, 0, 0, 3, 20, 1, "auto", "auto"'),
        ["extract", "a.wav", "-o", "out", "--force", "--format", "textgrid,pitchtier"],
    ),
    "Resynthesize": (
        CLICK.format("resynthesize", '0, 0, "yes"').replace(
            "stopwatch", 'Read from file: "out/a.TextGrid"\nselect all\nstopwatch', 1
        ),
        ["resynthesize", "a.wav", "out/a.TextGrid", "-o", "out/new.wav"],
    ),
}


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        install(folder)
        samples = np.concatenate([soundfile.read(path)[0] for path in arctic()[:3]])
        soundfile.write(folder / "a.wav", samples[: 5 * 16000], 16000)
        options = {"cwd": folder, "env": os.environ | {"TMPDIR": name}, "capture_output": True}
        rows = []
        for job, (script, arguments) in JOBS.items():
            (folder / "click.praat").write_text(script)
            seconds = []
            for _ in range(7):
                began = time.perf_counter()
                shell = [sys.executable, "-m", "fujisaki_plugin", *arguments]
                subprocess.run(shell, check=True, **options)
                spent = time.perf_counter() - began
                click = subprocess.run(["praat", "--run", "click.praat"], check=True, **options)
                seconds.append((spent, float(click.stdout)))
            shell, click = np.min(seconds, axis=0)
            rows.append([job, f"{shell:.2f}", f"{click:.2f}", f"{click - shell:+.2f}"])
    table(["Seconds", "Shell", "Click", "Difference (≤ 0.3)"], rows)
