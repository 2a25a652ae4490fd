"""`pitch_extract: fujisaki`."""

import math
from typing import Any

import numpy as np
import torch
from espnet2.tts.feats_extract.abs_feats_extract import AbsFeatsExtract

from ..model.errors import naming, warn
from ..model.recording import Recording
from .settings import Settings
from .targets import FrameF0, frame_f0, level_f0, pitch_target, thinned, track_any_clip

# F0 is tracked at the model's own frame step, within these. Set by hand.
_TIME_STEPS = 0.01, 0.016


class FujisakiPitch(AbsFeatsExtract):  # type: ignore[misc]
    """Continuous F0 from the Fujisaki model, with the options, shapes and frames of Dio.

    Parameters
    ----------
    fs, n_fft, hop_length, use_token_averaged_f0, use_continuous_f0, use_log_f0, reduction_factor
        As for Dio. Without durations there is a value a frame.
    f0min, f0max
        The range of F0. ESPnet passes 80 and 400 unasked, so those two are found from the voice.
    find_range
        True always finds the range from the voice, and False never.
    contour
        "repaired" keeps trusted frames as measured, and "model" is the commands' contour alone.
    tracker
        "harmonic", "praat" or "world". By default Praat's, which configs without it trained with.
    **options
        Those of `fujisaki_plugin.extract` for pitch and for the fit, such as `alpha` and `detail`.
    """

    def __init__(
        self,
        fs: int | str = 22050,
        n_fft: int = 1024,
        hop_length: int = 256,
        f0min: float = 80,
        f0max: float = 400,
        use_token_averaged_f0: bool = True,
        use_continuous_f0: bool = True,
        use_log_f0: bool = True,
        reduction_factor: int | None = None,
        **options: Any,
    ) -> None:
        super().__init__()
        dio = {
            "fs": fs,
            "n_fft": n_fft,
            "hop_length": hop_length,
            "f0min": f0min,
            "f0max": f0max,
            "use_token_averaged_f0": use_token_averaged_f0,
            "use_continuous_f0": use_continuous_f0,
            "use_log_f0": use_log_f0,
            "reduction_factor": reduction_factor,
        }
        if options.get("time_step") is None:  # tracking more frames than the model has is waste
            step = Settings.of(dio).framing.step
            options["time_step"] = min(max(step, _TIME_STEPS[0]), _TIME_STEPS[1])
        self._settings = Settings.of(dio | options)
        for name in dio:  # code that was written for Dio reads them
            setattr(self, name, self._settings.flat[name])
        self._log_hz_sum, self._frames_seen = 0.0, 0

    def output_size(self) -> int:
        return 1

    def get_parameters(self) -> dict[str, Any]:
        return dict(self._settings.flat)

    def forward(
        self,
        input: torch.Tensor,
        input_lengths: torch.Tensor | None = None,
        feats_lengths: torch.Tensor | None = None,
        durations: torch.Tensor | None = None,
        durations_lengths: torch.Tensor | None = None,
    ) -> tuple[torch.Tensor, torch.Tensor]:
        """F0 of the shape (batch, frames or tokens, 1), padded with 0, and its lengths."""
        framing, targets = self._settings.framing, self._settings.targets
        clips = _rows(input.float(), input_lengths)
        counts = [framing.count(len(clip)) for clip in clips]
        counts = counts if feats_lengths is None else feats_lengths.tolist()
        contours = [self._contour(clip, count) for clip, count in zip(clips, counts, strict=True)]
        durations = durations if targets.use_token_averaged_f0 else None
        timings = [None] * len(clips) if durations is None else _rows(durations, durations_lengths)

        width = max(counts) if durations is None else durations.shape[1]
        pitch, lengths = np.zeros((len(clips), width, 1), dtype=np.float32), []
        for row, (f0, count, timing) in enumerate(zip(contours, counts, timings, strict=True)):
            with naming(f"utterance {row + 1} of the batch"):
                matched = None if timing is None else framing.matched(timing, count)
            target = pitch_target(f0 or self._stand_in(count), framing, targets, matched)
            pitch[row, : len(target), 0] = target
            lengths.append(len(target))
        return torch.from_numpy(pitch).to(input.device), torch.tensor(lengths, device=input.device)

    def _contour(self, clip: Any, frames: int) -> FrameF0 | None:
        settings = self._settings
        recording = Recording(clip, settings.framing.fs)
        track = track_any_clip(thinned(recording), settings.pitch)
        times = settings.framing.times(frames)
        f0 = frame_f0(track, times, settings.fit, settings.targets.contour, recording=recording)
        if f0 is None:
            warn(
                f"a clip of {recording.duration:.2f} s has no voiced speech, and gets the mean F0 "
                "of the others; `fujisaki espnet select` names such clips and drops them"
            )
        else:
            self._log_hz_sum += float(np.log(f0.hz).sum())
            self._frames_seen += frames
        return f0

    def _stand_in(self, frames: int) -> FrameF0:
        """The mean so far, which leaves the corpus's mean where it is."""
        if self._frames_seen:
            return level_f0(math.exp(self._log_hz_sum / self._frames_seen), frames)
        return level_f0(math.sqrt(self.f0min * self.f0max), frames)


def _rows(batch: torch.Tensor, lengths: torch.Tensor | None) -> list[Any]:
    """Without their padding."""
    rows = batch.detach().cpu().numpy()
    ends = [None] * len(rows) if lengths is None else lengths.tolist()
    return [row[:end] for row, end in zip(rows, ends, strict=True)]
