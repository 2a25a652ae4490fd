"""Finds an installed font for text that Matplotlib's own cannot draw, such as Japanese."""

import unicodedata
import warnings
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import FujisakiWarning

if TYPE_CHECKING:
    from matplotlib.font_manager import FontProperties

# How the usual CJK fonts' file names begin on Linux, macOS and Windows, best first.
_PREFERRED = (
    *("notosanscjk", "sourcehansans", "notosansjp", "notosanssc", "ipaexg", "ipag", "wqy"),
    *("hiragino", "pingfang", "arial unicode", "yugoth", "meiryo", "msyh", "msgothic", "notosans"),
)
_MISSING_GLYPH = "□"


class MissingFontWarning(FujisakiWarning):
    """A lack of the machine, not of the file, so that a corpus run says it once."""


def lettering(text: str) -> tuple[str, "FontProperties"]:
    """`text` as one line that can be drawn, and the font to draw it with."""
    from matplotlib.font_manager import FontProperties

    words = unicodedata.normalize("NFC", text).split()
    line = "".join(letter for letter in " ".join(words) if letter.isprintable())
    font = _own_font()
    if _lacking(font, line):
        font = _font_with(line) or _font_with(_lacking(font, line)) or font
    if lacking := _lacking(font, line):
        warnings.warn(
            f"no installed font has all the letters of the labels, so some show as {_MISSING_GLYPH}"
            "; install one that has, such as Noto Sans CJK (fonts-noto-cjk)",
            MissingFontWarning,
            stacklevel=1,
        )
        line = line.translate(dict.fromkeys(map(ord, lacking), _MISSING_GLYPH))
    return line, FontProperties(fname=font)


def is_truetype(font: "FontProperties") -> bool:
    return str(font.get_file()).lower().endswith(".ttf")


@cache
def _own_font() -> str:
    import matplotlib

    return str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))


@cache
def _installed_fonts() -> tuple[str, ...]:
    # Matplotlib's own list is a cache, which misses fonts installed since its first run.
    from matplotlib.font_manager import findSystemFonts

    def rank(path: str) -> tuple[int, bool, str]:
        name = Path(path).name.lower()
        places = (place for place, start in enumerate(_PREFERRED) if name.startswith(start))
        return next(places, len(_PREFERRED)), "regular" not in name, path

    # The font of last resort claims every letter and draws a box for each.
    usable = (path for path in findSystemFonts() if "lastresort" not in path.lower())
    return tuple(sorted(usable, key=rank))


@lru_cache(maxsize=4096)
def _font_with(letters: str) -> str | None:
    return next((font for font in _installed_fonts() if not _lacking(font, letters)), None)


def _lacking(font: str, letters: str) -> str:
    from matplotlib.font_manager import get_font

    try:
        face = get_font(font)
    except (OSError, RuntimeError):  # a bitmap font, or a damaged one
        return letters
    return "".join(letter for letter in letters if not face.get_char_index(ord(letter)))
