import warnings

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from fujisaki_plugin import FujisakiError, FujisakiWarning

torch = pytest.importorskip("torch")
Dio = pytest.importorskip("espnet2.tts.feats_extract.dio").Dio

from fujisaki_plugin.espnet import FujisakiPitch  # noqa: E402

ST = 12 / np.log(2)


def voice(hz, samples, fs=22050):
    """A batch of one buzz. `hz` is a number or a function of time."""
    times = np.arange(samples) / fs
    phase = 2 * np.pi * np.cumsum(hz(times) if callable(hz) else np.full(samples, hz)) / fs
    return torch.tensor(sum(np.sin(k * phase) / k for k in range(1, 6)) / 4).float()[None]


@pytest.fixture(scope="module")
def batch(shared):
    paths = [shared / f"corpora/en_arctic/{name}/arctic_a0001.flac" for name in ("slt", "bdl")]
    clips = [torch.tensor(resample_poly(soundfile.read(p)[0], 22050, 16000)).float() for p in paths]
    padded = torch.nn.utils.rnn.pad_sequence(clips, batch_first=True)
    return padded, torch.tensor([len(clip) for clip in clips])


@pytest.mark.parametrize("reduction", [1, 3])
@pytest.mark.parametrize("averaged", [True, False])
def test_shapes_and_values_are_those_of_dio(batch, reduction, averaged):
    frames = batch[1] // 256 + 1
    rows = [[4] * (n // 4) + [n % 4, 0] for n in (frames // reduction).tolist()]
    durations = torch.nn.utils.rnn.pad_sequence(list(map(torch.tensor, rows)), batch_first=True)
    arguments = *batch, frames, durations, torch.tensor(list(map(len, rows)))
    options = {"fs": "22.05k", "use_token_averaged_f0": averaged, "reduction_factor": reduction}
    ours, lengths = FujisakiPitch(**options)(*arguments)
    dios, dio_lengths = Dio(**options)(*arguments)
    assert (ours.shape, ours.dtype, lengths.dtype) == (dios.shape, dios.dtype, dio_lengths.dtype)
    assert lengths.tolist() == dio_lengths.tolist()
    for row, length in enumerate(lengths):
        assert ours[row, :length].min() > np.log(60)
        assert not ours[row, length:].any()
    assert ST * (ours - dios)[dios > 0].abs().median() < 0.5


def test_it_works_with_no_options_and_echoes_those_of_dio():
    extractor = FujisakiPitch()
    pitch, lengths = extractor(voice(200, 52 * 256))
    assert (pitch.shape, lengths.tolist(), extractor.output_size()) == ((1, 53, 1), [53], 1)
    assert np.allclose(pitch.exp(), 200, rtol=0.03)
    assert Dio(reduction_factor=1).get_parameters().items() <= extractor.get_parameters().items()
    assert FujisakiPitch(**extractor.get_parameters())(voice(200, 52 * 256))[0].equal(pitch)


def test_a_token_of_no_duration_gets_the_contour_at_its_instant():
    rising = voice(lambda t: 150 + 60 * t, 100 * 256)
    pitch, _ = FujisakiPitch()(rising, durations=torch.tensor([[0, 50, 0, 51, 0]]))
    assert pitch[0, 2, 0].exp() == pytest.approx(150 + 60 * 49.5 * 256 / 22050, rel=0.01)
    assert pitch.min() > np.log(140)


def test_durations_one_frame_off_work_and_a_large_mismatch_gives_both_counts():
    sound = voice(180, 251392)
    for total in (982, 983, 984):
        pitch, _ = FujisakiPitch()(sound, durations=torch.tensor([[500, total - 500, 0]]))
        assert np.allclose(pitch.exp(), 180, rtol=0.05)
    with pytest.raises(FujisakiError, match=r"utterance 1 .* 900 frames.* 983"):
        FujisakiPitch()(sound, durations=torch.tensor([[500, 400]]))


@pytest.mark.parametrize("tracker", ["praat", "world"])
def test_the_usual_ceiling_gives_way_to_the_voice_and_a_chosen_one_warns(tracker):
    high = voice(lambda t: 350 + 250 * t, 22050)
    with warnings.catch_warnings():
        warnings.simplefilter("error", FujisakiWarning)
        pitch, _ = FujisakiPitch(f0min=80, f0max=400, tracker=tracker)(high)
    assert pitch[0, 78, 0].exp() == pytest.approx(350 + 250 * 78 * 256 / 22050, rel=0.02)
    for options in ({"f0max": 450}, {"find_range": False}):
        with pytest.warns(FujisakiWarning, match=r"cuts off \d+% of the voiced frames"):
            FujisakiPitch(**options, tracker=tracker)(high)


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.FujisakiWarning")
@pytest.mark.parametrize("tracker", ["praat", "world"])
def test_silent_and_short_clips_get_the_level_of_the_others(tracker):
    sounds = voice(110, 22050).repeat(6, 1)
    sounds[0] = 0
    sounds[1] = torch.randn(22050, generator=torch.Generator().manual_seed(0)) / 100
    sounds[2, 5] = torch.nan
    lengths = torch.tensor([22050, 22050, 22050, 1, 1300, 22050])
    with pytest.warns(FujisakiWarning, match="no voiced speech"):
        pitch, counts = FujisakiPitch(tracker=tracker)(sounds, lengths)
    for row, count in enumerate(counts):
        assert np.allclose(pitch[row, :count].exp(), 110, rtol=0.1)


def test_the_other_forms(batch):
    sound = batch[0][:1, : batch[1][0]]
    repaired, model, gaps, hertz = (
        FujisakiPitch(**options)(sound)[0].flatten()
        for options in (
            {},
            {"contour": "model"},
            {"use_continuous_f0": False},
            {"use_log_f0": False},
        )
    )
    assert torch.allclose(hertz.log(), repaired)
    assert 0.1 < (gaps == 0).float().mean() < 0.6
    assert gaps[gaps > 0].equal(repaired[gaps > 0])
    assert 0 < ST * (model - repaired)[gaps > 0].abs().median() < 1
    assert model.diff(n=2).abs().mean() < repaired.diff(n=2).abs().mean() / 2


def test_a_sung_melody_keeps_its_notes():
    notes = 220 * 2 ** (np.array([0, 4, 7, 12, 0, 12, 5, -3]) / 12)
    pitch, _ = FujisakiPitch()(voice(lambda t: notes[(t / 0.4).astype(int)], int(3.19 * 22050)))
    centres = ((np.arange(8) + 0.5) * 0.4 * 22050 / 256).astype(int)
    assert np.allclose(pitch[0, centres, 0].exp(), notes, rtol=0.01)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"contuor": "model"}, TypeError, "did you mean contour"),
        ({"tracker": "yin"}, FujisakiError, "praat"),
        ({"fs": "fast"}, FujisakiError, "fs is 'fast'"),
        ({"f0min": 500}, FujisakiError, "f0max"),
        ({"reduction_factor": 0}, FujisakiError, "reduction_factor"),
    ],
)
def test_wrong_options(options, error, message):
    with pytest.raises(error, match=message):
        FujisakiPitch(**options)
