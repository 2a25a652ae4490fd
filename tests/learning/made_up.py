"""Made-up corpora whose commands follow known rules, so that there is something to learn."""

import numpy as np

from fujisaki_plugin.formats.labels import read_utterance
from fujisaki_plugin.formats.textgrid import write_grid
from fujisaki_plugin.formats.tracks import write_track
from fujisaki_plugin.languages import accent_anchors
from fujisaki_plugin.model.commands import AccentCommand, Commands, PhraseCommand
from fujisaki_plugin.model.grid import Grid, Interval, filled_tier
from fujisaki_plugin.model.track import Track

SOUNDS = {
    "ja": (["m", "n", "r", "ky", "sh"], "aiueo"),
    "en": (["M", "N", "L", "DH"], ["AA", "IY", "UW"]),
}


def labels(number, language="ja", *, stretch=1.0, pause=0.0, focus=None):
    """Four units of a few syllables, with a pause after the second and `pause` after the third."""
    random, time = np.random.default_rng(number), 0.3
    tiers = {"accent_phrases" if language == "ja" else "words": [], "phones": [], "focus": []}
    units, phones, marks = tiers.values()
    for place in range(4):
        start, count, text = time, int(random.integers(3, 6) if language == "ja" else 2), ""
        for _ in range(count):
            for choices, length in zip(SOUNDS[language], (0.05, 0.09 * stretch), strict=True):
                sound = str(random.choice(list(choices)))
                phones.append(Interval(time, time := round(time + length, 4), sound))
                text += sound
        kind = f"/{random.integers(0, count)}" if language == "ja" else ""
        units.append(Interval(start, time, text + kind))
        marks += [Interval(start, time, text)] * (place == focus)
        time = round(time + (0, 0.3, pause, 0.3)[place], 4)
    return Grid(0, time, tuple(filled_tier(k, 0, time, v) for k, v in tiers.items() if v))


def commands(utterance, *, base=100.0, lively=1.0):
    """A phrase command after each pause. An accent is larger if it falls, or has the focus."""
    if utterance.language == "ja":
        units = utterance.accent_phrases
        spans = accent_anchors(utterance)
        sizes = [0.45 if unit.accent_type else 0.2 for unit in units]
    else:
        units = utterance.words
        spans = [(unit.start + 0.03, unit.end - 0.08) for unit in units]
        marked = [mark.start for mark in utterance.focus]
        sizes = [0.55 if unit.start in marked else 0.15 for unit in units]
    phrases = [PhraseCommand(units[0].start - 0.2, 0.4), PhraseCommand(units[2].start - 0.2, 0.25)]
    accents = [
        AccentCommand(a - 0.04, b - 0.04, lively * size)
        for (a, b), size in zip(spans, sizes, strict=True)
    ]
    return Commands(base, phrases, accents)


def write_take(stem, grid, **voice):
    utterance = read_utterance(grid)
    times = np.arange(0.005, grid.end, 0.01)
    voiced = [any(p.voiced and p.start <= t < p.end for p in utterance.phones) for t in times]
    jitter = np.random.default_rng(len(times)).normal(0, 0.004, len(times))
    hz = commands(utterance, **voice).contour(times) * np.exp(jitter) * voiced
    write_track(Track(times, hz), stem.with_suffix(".f0"))
    write_grid(grid, stem.with_suffix(".TextGrid"))


def write_corpora(root, count=16):
    """calm; lively, which is higher, slower and has another pause; English with focus; new ones."""
    for number in range(count):
        write_take(root / f"calm/s{number}", labels(number))
        slower = labels(number, stretch=1.3, pause=0.25)
        write_take(root / f"lively/s{number}", slower, base=150, lively=1.5)
        for place in (number % 4, (number + 1 + number // 4 % 3) % 4):
            write_take(root / f"focus/s{number}_{place}", labels(number, "en", focus=place))
    takes = [sorted(path.stem for path in root.glob(f"focus/s{n}_*.f0")) for n in range(count)]
    (root / "pairs.tsv").write_text("".join(f"{a}\t{b}\n{b}\t{a}\n" for a, b in takes))
    write_take(root / "new/ja", labels(100))
    write_take(root / "new/en", labels(100, "en", focus=0))
