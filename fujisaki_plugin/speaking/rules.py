"""A predictor for Japanese that needs no training: a few stated rules, in the form of trees."""

from ..learning.predictor.model import Predictor
from ..learning.trees import Forest, Tree
from ..model.commands import Commands

# Under the lowest F0 of the voice that Open JTalk ships.
_OPEN_JTALK_BASE_HZ = 210.0

_RULES: dict[str, Tree] = {
    # After a pause; else at a deep boundary 8 morae after the last one, or at any after 14.
    "phrase_flag": (
        "pause_before",
        0.0,
        (
            "syllables_since_phrase",
            14,
            ("syllables_since_phrase", 7, 0, ("boundary_depth", 1, 0, 1)),
            1,
        ),
        1,
    ),
    "phrase_magnitude": ("position", 1, 0.34, ("pause_before", 0.0, 0.15, 0.28)),
    "phrase_time": ("pause_before", 0.0, -0.1, -0.2),
    # Accents shrink after a fall (downstep) until a phrase command resets them, and at the end.
    "accent_amplitude": (
        "units_left",
        0,
        ("position", 1, 0.42, 0.3),
        ("phrase_flag", 0.5, ("previous_accented", 0.5, 0.44, 0.36), ("accented", 0.5, 0.36, 0.46)),
    ),
    "rise_amplitude": 0.0,
    "accent_onset": (
        "heavy_start",
        0.5,
        ("accent_type", 0, -0.08, -0.06),
        ("time_to_high", 0, -0.04, -0.13),
    ),
    "accent_offset": ("accented", 0.5, -0.03, 0.01),
}
_USUAL = {
    **dict.fromkeys(("pause_before", "syllables_since_phrase", "boundary_depth", "position"), 0.0),
    **dict.fromkeys(("units_left", "phrase_flag", "previous_accented", "accented"), 0.0),
    **dict.fromkeys(("heavy_start", "accent_type", "time_to_high"), 0.0),
}


def rule_predictor() -> Predictor:
    return Predictor(
        language="ja",
        layer="accent_phrases",
        constants=Commands(_OPEN_JTALK_BASE_HZ),
        forests={name: Forest(0.0, [tree], _USUAL) for name, tree in _RULES.items()},
    )
