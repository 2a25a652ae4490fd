"""PitchEdits the pitch that a trained FastSpeech2 or JETS predicts, before the model speaks it."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np
import torch

from ..extraction.options import FitOptions
from ..languages.loading import language_name
from ..model.errors import FujisakiError, OptionError, naming
from ..model.options import split_options, with_switches
from ..model.units import Floats, PathLike
from .marked_text import split_marks
from .sentences import Reader, Sentence, strengths_of
from .settings import framing_of
from .text import TokenOptions
from .token_edits import PitchEdits, edit_token_pitch, shifted
from .tokens import language_of_tokens

_G2P_LANGUAGES = {"g2p_en": "en", "pyopenjtalk": "ja", "pypinyin": "zh"}
_EDITS = [field.name for field in fields(PitchEdits)]


class PostProcessor:
    """A `Text2Speech` whose pitch can be edited. Call it as you would call that.

    Parameters
    ----------
    text2speech
        ESPnet's `Text2Speech`, of a FastSpeech2 or a JETS. It is not changed.
    language
        "en", "ja", "zh" or the path of a table. By default the model's g2p or tokens tell.
    reshape
        Replace the predicted pitch by the contour of the commands that fit it.
    strength
        That of a focus which states none.
    shift
        Semitones to add.
    phrase_scale, accent_scale
        Factors on the two components. The mean of ln F0 is kept.
    predictor
        A model of `fujisaki train predictor`, or its file. Its commands replace the pitch.
    adapter, adapter_strength
        A model of `fujisaki train adapter`, or its file. One of focus makes every focus.
    **options
        Those of `fujisaki_plugin.extract` for the fit, such as `alpha` and `detail`.
    """

    def __init__(self, text2speech: Any, *, language: PathLike | None = None, **options: Any):
        self.text2speech, config = text2speech, vars(text2speech.train_args)
        self._edits, self._fit = split_options(_with_models(options), PitchEdits, FitOptions)
        if (network := pitch_network(text2speech)) is None:
            raise OptionError(
                f"{type(text2speech.tts).__name__} predicts no pitch that could be edited; "
                "synthesise first, and then run `fujisaki focus` on the sound"
            )
        self._network, self._framing = network, framing_of(config)
        self._scale = _Scale(text2speech.model.pitch_normalize, config)
        self._vocabulary: Sequence[str] = config["token_list"]
        tokens = TokenOptions.of(config)
        told = (code for g2p, code in _G2P_LANGUAGES.items() if (tokens.g2p or "").startswith(g2p))
        code = language_name(language) if language else next(told, "")
        self._reader = Reader(self._tokenize, tokens, code or language_of_tokens(self._vocabulary))

    @property
    def fs(self) -> int | None:
        rate: int | None = self.text2speech.fs
        return rate

    def __call__(self, text: Any, *more: Any, word: Any = None, **options: Any) -> Any:
        """Synthesise, and return what `Text2Speech` does.

        `text` may mark a focus as *never*, or with a strength as *never:1.5*. `word` names one by
        its text or its number from 1; it may be a list, or a mapping to strengths. The edits of
        the constructor can be given for this call alone. All else goes to `Text2Speech`.
        """
        own = {name: options.pop(name) for name in _EDITS if name in options}
        edits = replace(self._edits, **with_switches(_with_models(own), PitchEdits))
        if not _is_asked(text, word, edits):
            return self.text2speech(text, *more, **options)
        if isinstance(text, str):
            sentence = self._reader.read(text, word, edits.strength)
            ids = self.text2speech.preprocess_fn.token_id_converter.tokens2ids(sentence.tokens)
            text = np.array(ids, dtype=np.int64)
        else:
            tokens = [self._vocabulary[index] for index in text.tolist()]
            sentence = Sentence(tokens, named=strengths_of(word, edits.strength))
        with self._editing([(None, sentence)], edits, options.get("decode_conf")):
            return self.text2speech(text, *more, **options)

    @contextmanager
    def _editing_batch(self, texts: Sequence[tuple[str, str, Any]]) -> Iterator[None]:
        """While ESPnet itself synthesises these rows of an id, a text and its focused words."""
        sentences = []
        for name, text, word in texts:
            with naming(name):
                sentences.append((name, self._reader.read(text, word, self._edits.strength)))
        with self._editing(sentences, self._edits, None):
            yield

    @contextmanager
    def _editing(
        self,
        sentences: Sequence[tuple[str | None, Sentence]],
        edits: PitchEdits,
        decode_conf: Mapping[str, Any] | None,
    ) -> Iterator[None]:
        decoding, caller = (
            {**self.text2speech.decode_conf, **(decode_conf or {})},
            threading.get_ident(),
        )
        if decoding.get("use_teacher_forcing"):
            raise OptionError(
                "teacher forcing uses the recording's pitch; turn it off to edit pitch"
            )

        def edit(_: Any, inputs: Any, pitch: torch.Tensor) -> torch.Tensor | None:
            if threading.get_ident() != caller:  # another thread shares the model
                return None
            hidden, padding = inputs[0], inputs[1].squeeze(-1)
            durations = None
            if edits.need_commands or any(sentence.focused for _, sentence in sentences):
                frames = _durations_ahead(self._network.duration_predictor, hidden, padding)
                durations = torch.round(frames.float() * decoding.get("alpha", 1.0)).cpu().numpy()
            edited = pitch.clone()
            for row, (name, sentence) in enumerate(sentences):
                count = int((~padding[row]).sum())
                old = self._scale.to_log_f0(pitch[row, :count, 0].cpu().double().numpy())
                with naming(name):
                    if durations is not None and (edits.need_commands or sentence.focused):
                        new = self._edit(old, durations[row, :count], sentence, edits)
                    else:
                        new = shifted(old, edits.shift)
                changed = np.flatnonzero(new != old)
                edited[row, changed, 0] = pitch.new_tensor(self._scale.from_log_f0(new[changed]))
            return edited

        hook = self._network.pitch_predictor.register_forward_hook(edit)
        try:
            yield
        finally:
            hook.remove()
            vars(self._network.duration_predictor).pop("inference", None)

    def _edit(
        self, log_f0: Floats, durations: Floats, sentence: Sentence, edits: PitchEdits
    ) -> Floats:
        edges = self._framing.edges(durations)
        try:
            utterance, strengths = self._reader.timed(sentence, edges)
        except FujisakiError:
            if sentence.focused:
                raise
            return shifted(log_f0, edits.shift)  # punctuation alone has no contour
        return edit_token_pitch(log_f0, edges, utterance, edits, strengths, self._fit)

    def _tokenize(self, text: str) -> list[str]:
        preprocess = self.text2speech.preprocess_fn
        return list(preprocess.tokenizer.text2tokens(preprocess.text_cleaner(text)))


class _Scale:
    """Between what the network predicts and ln F0."""

    def __init__(self, normalize: Any, config: Mapping[str, Any]) -> None:
        if normalize is not None and not hasattr(normalize, "std"):
            raise OptionError(
                "this model's pitch is normalised by utterance, so its Hz are unknown; "
                "synthesise first, and then run `fujisaki focus` on the sound"
            )
        self._mean = normalize.mean.item() if normalize and normalize.norm_means else 0.0
        self._deviation = normalize.std.item() if normalize and normalize.norm_vars else 1.0
        self._is_log = (config.get("pitch_extract_conf") or {}).get("use_log_f0", True)

    def to_log_f0(self, predicted: Floats) -> Floats:
        values = predicted * self._deviation + self._mean
        return np.asarray(values if self._is_log else np.log(np.maximum(values, 1.0)))

    def from_log_f0(self, log_f0: Floats) -> Floats:
        values = log_f0 if self._is_log else np.exp(log_f0)
        return np.asarray((values - self._mean) / self._deviation)


def pitch_network(text2speech: Any) -> Any:
    """The part of a model that predicts a pitch and a duration for each token, or None."""
    tts = text2speech.tts
    generator = getattr(tts, "generator", tts)
    if isinstance(generator, torch.nn.ModuleDict) and "text2mel" in generator:  # trained jointly
        generator = generator["text2mel"]
    needed = ("pitch_predictor", "duration_predictor")
    return generator if all(hasattr(generator, name) for name in needed) else None


def _durations_ahead(predictor: Any, hidden: torch.Tensor, padding: torch.Tensor) -> torch.Tensor:
    """The network predicts durations after pitch. It is handed these, so as not to do so twice."""
    predict = partial(type(predictor).inference, predictor)
    frames = predict(hidden, padding)
    predictor.inference = lambda given, mask=None: (
        frames if given is hidden else predict(given, mask)
    )
    return frames


def _is_asked(text: Any, word: Any, edits: PitchEdits) -> bool:
    marked = isinstance(text, str) and split_marks(text)[1]
    return bool(marked or strengths_of(word, 1.0) or edits.shift or edits.need_commands)


def _with_models(options: Mapping[str, Any]) -> dict[str, Any]:
    loaded = dict(options)
    if options.get("predictor") is not None or options.get("adapter") is not None:
        from ..learning.adapter.model import Adapter
        from ..learning.loading import as_model
        from ..learning.predictor.model import Predictor

        if options.get("predictor") is not None:
            loaded["predictor"] = as_model(options["predictor"], Predictor)
        if options.get("adapter") is not None:
            loaded["adapter"] = as_model(options["adapter"], Adapter)
    return loaded
