"""What the package knows of languages: tables of phones and tones, and the rules that read them."""

from .language import Language
from .loading import get_language
from .pitch_accent import accent_anchors

__all__ = ["Language", "accent_anchors", "get_language"]
