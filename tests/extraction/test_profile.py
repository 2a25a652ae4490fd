import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.options import FitOptions, PitchOptions
from fujisaki_plugin.extraction.profile import Take, profile_speaker
from fujisaki_plugin.formats.speakers import read_speakers, write_speakers
from fujisaki_plugin.model.speaker import SpeakerProfile
from fujisaki_plugin.model.speech import Speech

SAMPLE = Path(__file__).parents[1] / "samples" / "speakers-v1.json"
TIMES = np.arange(0.25, 3, 0.01)


def unlabelled(track):
    return Take(lambda: track, lambda pitch: Speech(track))


def take(size):
    accents = [fp.AccentCommand(0.5, 0.8, size), fp.AccentCommand(1.4, 1.8, 0.3)]
    commands = fp.Commands(180, [fp.PhraseCommand(0, size)], accents, alpha=2.4, beta=25)
    return unlabelled(fp.Track(TIMES, commands.contour(TIMES)))


SILENCE = unlabelled(fp.Track(TIMES, 0 * TIMES))


def test_a_profile_finds_the_speakers_constants_and_skips_a_bad_file():
    with pytest.warns(fp.FujisakiWarning, match="left out of the profile: b: no voiced") as caught:
        sources = {"a": take(0.3), "b": SILENCE, "c": take(0.5)}
        found, left_out = profile_speaker(sources, PitchOptions(), FitOptions())
    assert (len(caught), left_out, found.files) == (1, 1, 2)
    assert (found.base_hz, found.alpha, found.beta) == pytest.approx((180, 2.4, 25), rel=0.1)
    assert 100 < found.pitch_floor < 170 and 450 < found.pitch_ceiling < 700


def test_options_that_are_given_are_kept():
    found, _ = profile_speaker({"a": take(0.4)}, PitchOptions(pitch_floor=90), FitOptions(alpha=3))
    assert (found.pitch_floor, found.alpha) == (90, 3)


@pytest.mark.filterwarnings("ignore")
def test_a_speaker_without_usable_files_is_an_error():
    with pytest.raises(fp.FujisakiError, match="none of its files"):
        profile_speaker({"a": SILENCE}, PitchOptions(), FitOptions())


def test_labels_put_a_tone_languages_base_inside_its_range(shared, tmp_path):
    def base_hz(*flags):
        folder, output = shared / "corpora/zh_csmsc", tmp_path / "speakers.json"
        command = [sys.executable, "-m", "fujisaki_plugin", "profile", folder, "-o", output, *flags]
        subprocess.run(command, check=True, capture_output=True)
        return read_speakers(output)["zh_csmsc"].base_hz

    assert base_hz() > 1.3 * base_hz("--no-labels")


def test_version_1_opens_and_is_written_again(tmp_path):
    profiles = read_speakers(SAMPLE)
    assert profiles == {"low": SpeakerProfile(62.5, 280.0, 84.2, 2.8, 21.5, 40)}
    write_speakers(profiles, tmp_path / "again.json")
    assert read_speakers(tmp_path / "again.json") == profiles


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("84.2", '"x"', 'base_hz of the speaker "low"'),
        ('"version": 1', '"version": 2', "version 2"),
    ],
)
def test_a_damaged_or_newer_file_is_named(tmp_path, old, new, message):
    path = tmp_path / "speakers.json"
    path.write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(fp.FujisakiError, match=f"speakers.json: .*{message}"):
        read_speakers(path)
