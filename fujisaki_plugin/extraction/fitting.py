"""The one fit: pose the problem, find first commands, refine them."""

import math
from dataclasses import replace

import numpy as np

from ..languages import Language, get_language
from ..languages.derived_phrases import derive_accent_phrases
from ..model.commands import DEFAULT_GAMMA, AccentCommand, Commands, PhraseCommand
from ..model.errors import FujisakiError, warn
from ..model.fit import GROSS_ERROR, Fit
from ..model.messages import option
from ..model.track import Track
from ..model.units import Floats, Seconds
from ..model.utterance import Utterance
from .frames import fitted_frames, frame_weights, has_uneven_variance, lenient
from .given import given_commands
from .label_priors import label_places, label_weights
from .options import FitOptions
from .priors import Voice, blind_places, constant_priors
from .problem import UNBOUNDED, Problem, Solution
from .refine import refine
from .search import search
from .smoothing import smoothing_start
from .tidy import with_close_accents_merged, without_unfounded

# The loss turns linear here, and stops growing at `GROSS_ERROR`. The knee was chosen on the tracks
# of `benchmarks/extraction.py`.
_KNEE_IN_NOISES = 5.0
_CAP = 0.35  # 6 semitones
# Set by hand.
_ESTIMATION_ROUNDS = 3
_DECIMALS = 4
_FAR_PAST_THE_END: Seconds = 0.5


def fit_track(
    track: Track,
    options: FitOptions,
    *,
    utterance: Utterance | None = None,
    start: Commands | None = None,
    weights: Floats | None = None,
    robust: bool = True,
) -> Fit:
    """Commands for a track, tied to the labels if there are any, or refined from `start`.

    `weights` replace the frames' own. Without `robust`, the loss is their plain weighted squares.
    """
    language = get_language(utterance.language if utterance else "")
    judged = weights is None and not has_uneven_variance(track)
    if weights is None:
        weights = frame_weights(track)
        if utterance is not None:
            weights *= label_weights(track.times, utterance, language)
    weights = weights * track.voiced
    strict = _pose(track, weights, options, utterance, language, start, robust)
    problem = replace(strict, frames=lenient(strict.frames)) if judged else strict
    if start is not None:
        problem, solution = _refine_given(problem, start)
    else:
        if options.method == "smoothing":
            problem, solution = _from_smoothing(problem, options, language)
        else:
            solution = _from_search(strict, problem)
        solution = _tidy(problem, solution, utterance, language)
    commands = _commands(solution, problem.gamma)
    if utterance is not None:
        utterance = derive_accent_phrases(commands, utterance)
    weights.setflags(write=False)
    fit = Fit(commands, track, weights, utterance)
    _warn_of_what_was_given(fit, options, start)
    return fit


def compile_kernels() -> None:
    """Compile, or load, all that a fit needs, so that workers need not each do so."""
    times = np.arange(0.0, 0.5, 0.01)
    fit_track(Track(times, 120 - 20 * times), FitOptions()).commands.contour(times)


def _warn_of_what_was_given(fit: Fit, options: FitOptions, start: Commands | None) -> None:
    if options.base_hz not in (None, "estimate") and fit.outlier_share > 0.5:
        warn(
            f"with Fb fixed at {fit.commands.base_hz:g} Hz, the model misses most frames by over "
            f"{GROSS_ERROR:g} semitones; set {option('base_hz')} just below the voice, or leave "
            "it out"
        )
    if start is not None:
        onsets = [c.time for c in start.phrases] + [c.onset for c in start.accents]
        if (last := max(onsets, default=-math.inf)) > fit.track.times[-1] + _FAR_PAST_THE_END:
            warn(
                f"a starting command stands at {last:.2f} s, and the speech ends at "
                f"{fit.track.times[-1]:.2f} s; check that these are this recording's commands"
            )


def _pose(
    track: Track,
    weights: Floats,
    options: FitOptions,
    utterance: Utterance | None,
    language: Language,
    start: Commands | None,
    robust: bool,
) -> Problem:
    frames = fitted_frames(track, weights, bridge=robust)
    voice = Voice.of(frames)
    places = utterance and label_places(utterance, language, voice, options)
    return Problem(
        frames,
        places or blind_places(frames, voice, options),
        noise=voice.noise / options.detail,
        knee=_KNEE_IN_NOISES * voice.noise if robust else UNBOUNDED,
        cap=_CAP if robust else UNBOUNDED,
        constants=constant_priors(voice, options, start, tones=language.prosody == "tone"),
        gamma=float(options.gamma or (start.gamma if start else DEFAULT_GAMMA)),
    )


def _from_search(strict: Problem, problem: Problem) -> Solution:
    """The search needs α and β, so where they are estimated it alternates with the refinement."""
    priors = problem.constants
    solution = refine(problem, search(strict, priors["at"]))
    if (priors["low"] < priors["high"])[1:].any():
        for _ in range(_ESTIMATION_ROUNDS - 1):
            solution = refine(problem, search(strict, solution.constants))
    return solution


def _from_smoothing(
    problem: Problem, options: FitOptions, language: Language
) -> tuple[Problem, Solution]:
    if language.prosody == "tone" or options.negative_accents:
        raise FujisakiError('the method "smoothing" finds no negative commands; use "search"')
    base, alpha, beta = problem.constants["at"].tolist()
    empty = Commands(math.exp(base), alpha=alpha, beta=beta, gamma=problem.gamma)
    first = smoothing_start(problem.frames, empty, problem.places.sites, options.detail)
    return _refine_given(problem, first)


def _refine_given(problem: Problem, commands: Commands) -> tuple[Problem, Solution]:
    places, rows = given_commands(commands)
    problem = replace(problem, places=places)
    # A rough start can be so far off that a capped loss would see no frame at all.
    rough = refine(replace(problem, cap=UNBOUNDED), Solution(rows, problem.constants["at"].copy()))
    return problem, refine(problem, rough)


def _tidy(
    problem: Problem, solution: Solution, utterance: Utterance | None, language: Language
) -> Solution:
    while True:
        tidier = without_unfounded(solution, problem)
        if utterance is not None and language.prosody == "pitch_accent":
            units = utterance.accent_phrases or utterance.bunsetsu or utterance.words
            # The rise of a question is close to its accent, but no part of it.
            if not any(phrase.question for phrase in utterance.accent_phrases):
                tidier = with_close_accents_merged(tidier, units)
        if len(tidier.commands) == len(solution.commands):
            return solution
        solution = refine(problem, tidier)


def _commands(solution: Solution, gamma: float) -> Commands:
    """Rounded, far below what can be heard or measured, so that the numbers read well."""
    found = solution.commands
    numbers = np.round([found["start"], found["end"], found["size"]], _DECIMALS) + 0.0
    rows = list(zip(found["is_accent"].tolist(), *numbers.tolist(), strict=True))
    base, alpha, beta = solution.constants.tolist()
    return Commands(
        round(math.exp(base), _DECIMALS),
        [PhraseCommand(start, size) for is_accent, start, _, size in rows if not is_accent],
        [AccentCommand(start, end, size) for is_accent, start, end, size in rows if is_accent],
        alpha=round(alpha, _DECIMALS),
        beta=round(beta, _DECIMALS),
        gamma=gamma,
    )
