"""Pieces of messages: a user's text made safe to show, and an option as its user writes it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

OptionSpelling: TypeAlias = Callable[[str, bool], str]
"""From an option's Python name, and whether it is a switch to turn on, to what a user types."""


def as_keyword(name: str, switch: bool = False) -> str:
    if name == "no_labels":
        return "labels=False"
    return f"{name}=True" if switch else name


def as_flag(name: str, switch: bool = False) -> str:
    return "--" + name.replace("_", "-")


SPELLING: ContextVar[OptionSpelling] = ContextVar("spelling", default=as_keyword)


@contextmanager
def spelling(spell: OptionSpelling) -> Iterator[None]:
    """A door works inside this, so that messages name options as its users know them."""
    token = SPELLING.set(spell)
    try:
        yield
    finally:
        SPELLING.reset(token)


def option(name: str) -> str:
    """A keyword in Python, a flag in the shell, and a field in Praat."""
    return SPELLING.get()(name, False) if name.isidentifier() else name


def switch(name: str) -> str:
    """As `option`, for advice to turn it on."""
    return SPELLING.get()(name, True)


def quoted(text: str) -> str:
    """A user's text for a one-line message: short, and with no control characters."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:40])
    return f'"{shown}…"' if len(text) > 40 else f'"{shown}"'


def printable(text: str) -> str:
    """One line, in which a file's name or a label cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(
        letter if letter.isprintable() or letter in "\u00a0\u3000" else ascii(letter)[1:-1]
        for letter in text
    )


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
