"""The one error that is the user's to mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class UserError(Exception):
    """One sentence that names the file, the cause and the remedy. Every other exception is a bug."""


def quoted(value: object) -> str:
    """A user's value, short and on one line, fit to stand in a sentence."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[:200]).strip()
    return f"'{text[:40]}…'" if len(text) > 40 else f"'{text}'"


def closest_word(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is probably a slip for."""
    return next(iter(get_close_matches(word.lower(), list(choices), n=1, cutoff=0.7)), None)
