"""The error for input that is refused."""

import difflib
from collections.abc import Iterable


class StudyError(ValueError):
    """Input that is refused. The message names the file, the key and the mend."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The mend for an unknown word: the nearest valid one, or else all of them."""
    valid = list(choices)
    nearest = difflib.get_close_matches(word.lower(), valid, n=1, cutoff=0.55)
    return f"did you mean '{nearest[0]}'?" if nearest else f"the choices are {', '.join(valid)}"
