"""`fp.say`."""

from __future__ import annotations

from ..editing.focus import Words
from ..editing.rendition import Rendition
from ..languages.focus_units import listed_words
from ..model.errors import warn
from ..model.options import as_switch
from ..model.units import PathLike
from ..speaking.say import speak
from .models import TrainedAdapter, TrainedPredictor


def say(
    text: str,
    *,
    predictor: TrainedPredictor | PathLike | None = None,
    adapter: TrainedAdapter | PathLike | None = None,
    adapter_strength: float = 1.0,
    word: Words = (),
    strength: float = 1.0,
    base_hz: float | None = None,
    keep_timing: bool = False,
) -> Rendition:
    """Speak Japanese text, with its F0 from commands. This needs the extra `ja`.

    Parameters
    ----------
    text : str
        At most 10,000 characters.
    predictor : predictor or path, optional
        A result of `train_predictor`. By default, a few stated rules give the commands.
    adapter : adapter or path, optional
        A result of `train_adapter`. One that was trained on focus makes the focus on `word`.
    adapter_strength : float, default 1
        A factor on all that the adapter changes, from -5 to 5.
    word : str, int or a list of them, optional
        What to focus: a word's text, or an accent phrase's number from 1.
    strength : float, default 1
        The strength of the focus. 0 changes nothing, and 1.7 is a strong one.
    base_hz : float, optional
        Fb in Hz. By default it is the predictor's.
    keep_timing : bool, default False
        Keep the voice's own durations, whatever the models have learnt.

    Returns
    -------
    Rendition
        It has the new `commands`, the new F0 as `track`, and a `parselmouth.Sound` as `sound`.
        `save(path)` writes one of the three, by the extension.

    Examples
    --------
    >>> spoken = fp.say("青い屋根の家", word="屋根")
    >>> spoken.sound.sampling_frequency
    48000.0
    >>> spoken.save("house.wav")
    """
    if adapter is None and adapter_strength != 1:
        warn("adapter_strength cannot be used: there is no adapter")
    if not listed_words(word) and strength != 1:
        warn("strength cannot be used: no word is named")
    return speak(
        text,
        predictor=predictor,
        adapter=adapter,
        adapter_strength=adapter_strength,
        word=word,
        strength=strength,
        base_hz=base_hz,
        keep_timing=as_switch("keep_timing", keep_timing),
    )
