"""Focus and resynthesis on real speech. F0 of a sound is measured again by Praat alone."""

import warnings
from dataclasses import replace

import numpy as np
import parselmouth

import fujisaki_plugin as fp
from fujisaki_plugin.editing.focus import FocusOptions, refocus
from fujisaki_plugin.formats.audio import read_recording
from fujisaki_plugin.languages.focus_units import units_under

from .common import CORPORA, arctic, table

STRENGTHS = (0.0, 0.5, 1.0, 1.7)


def measured(sound):
    pitch = sound.to_pitch_ac(time_step=0.01, pitch_floor=60, pitch_ceiling=700)
    return fp.Track(pitch.xs(), pitch.selected_array["frequency"])


def peak(track, start, end):
    hz = track.hz[track.voiced & (track.times >= start) & (track.times < end)]
    return 12 * np.log2(np.percentile(hz, 80)) if len(hz) else np.nan


def contrast(track, word):
    return peak(track, word.start, word.end) - peak(track, word.end, np.inf)


def miss(rendition):
    """The median distance in semitones between the F0 that was asked for and that of the sound."""
    wanted, heard = rendition.track, measured(rendition.sound)
    both = heard.voiced & (np.interp(heard.times, wanted.times, wanted.voiced) == 1)
    target = np.interp(heard.times[both], wanted.times, wanted.hz)
    return np.median(np.abs(12 * np.log2(heard.hz[both] / target)))


def contrasts():
    """Every word of 0.2 s or more that has speech after it, in turn."""
    gains, unchanged = [], []
    for path in arctic():
        recording, fit = (
            read_recording(path),
            fp.extract(path, labels=path.with_suffix(".TextGrid")),
        )
        original = parselmouth.Sound(str(path))
        before = measured(original)
        for number, word in enumerate(fit.utterance.words[:-1], 1):
            if word.end - word.start < 0.2:
                continue
            options = [FocusOptions(word=number, strength=r) for r in STRENGTHS]
            sounds = [refocus(fit, fit.utterance, o, recording=recording).sound for o in options]
            unchanged.append(np.array_equal(sounds[0].values, original.values))
            gains.append([contrast(measured(s), word) - contrast(before, word) for s in sounds])
    gains = np.array(gains)[np.isfinite(gains).all(axis=1)]
    rows = [["Mean gain, st (≥ 2 at 1)", *np.round(gains.mean(axis=0), 2)]]
    rows.append(["Words that gain 2 st", *(f"{share:.0%}" for share in (gains >= 2).mean(axis=0))])
    table([f"en_arctic, {len(gains)} words", *(f"r = {r:g}" for r in STRENGTHS)], rows)
    rising = (np.diff(gains) > 0).all(axis=1).mean()
    print(f"\nRises with r: {rising:.0%}. Sample for sample at r = 0: {np.mean(unchanged):.0%}")


def moves():
    folder = CORPORA / "en_focus"
    fits = {p.stem: fp.extract(p, labels=p.with_suffix(".TextGrid")) for p in folder.glob("*.f0")}

    def peaks(track, fit):
        return np.array([peak(track, word.start, word.end) for word in fit.utterance.words])

    errors = []
    for line in (folder / "pairs.tsv").read_text().splitlines():
        source, target = (fits[name] for name in line.split())
        word = units_under(target.utterance, target.utterance.focus)[0] + 1
        tracks = source.track, fp.focus(source, word).track
        apart = [peaks(track, source) - peaks(target.track, target) for track in tracks]
        errors.append(np.sqrt(np.nanmean(np.square(apart), axis=1)))
    before, after = np.mean(errors, axis=0)
    row = [len(errors), f"{before:.2f}", f"{after:.2f}", f"{1 - after / before:.0%}"]
    table(["en_focus pairs", "RMSE before, st", "After", "Closer (≥ 40%)"], [row])


def resynthesis():
    rows = []
    sets = {"en_arctic": arctic()}
    for name, every in (("de_emodb", 10), ("zh_aishell3", 2), ("ja_nit", 1)):
        sets[name] = sorted((CORPORA / name).rglob("*.flac"))[::every]
    for name, paths in sets.items():
        misses = []
        for path in paths:
            own = fp.extract(path).commands
            wider = [replace(c, amplitude=1.4 * c.amplitude) for c in own.accents]
            commands = replace(own, base_hz=1.05 * own.base_hz, accents=wider)
            misses.append(
                [miss(fp.resynthesize(path, commands, micro_prosody=m)) for m in (True, False)]
            )
        figures = np.median(misses, axis=0), np.max(misses, axis=0)
        rows.append(
            [name, len(paths), *(f"{a:.3f} ({b:.2f})" for a, b in zip(*figures, strict=True))]
        )
    table(["Median miss, st (≤ 0.1; worst file)", "Files", "With micro-prosody", "Without"], rows)


def main():
    warnings.simplefilter("ignore", fp.FujisakiWarning)
    resynthesis()
    contrasts()
    moves()
