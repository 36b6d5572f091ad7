"""Phrases that messages share."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

_MOST_LISTED = 16
_MOST_COMPARED = 2_000
_LONGEST_SHOWN = 60


def suggest(word: str, choices: Iterable[str]) -> str:
    """A phrase to end a message with: 'did you mean "release"?', or else what there is to choose from."""
    known = list(choices)
    if not known:
        return "none is defined"
    word = word[:_LONGEST_SHOWN].casefold()
    near = [choice for choice in known if choice.casefold() == word]
    if not near:
        folded = {choice.casefold(): choice for choice in known[:_MOST_COMPARED]}
        near = [folded[match] for match in get_close_matches(word, folded, n=1)]
    if near:
        return f"did you mean {listed(near)}?"
    if len(known) > _MOST_LISTED:
        return f"choose from {few(known)}"
    return f"use {listed(known)}"


def listed(words: Iterable[str], conjunction: str = "or") -> str:
    *others, last = map(shown, words)
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def few(names: Sequence[str], most: int = 5) -> str:
    """Some names, cut short if there are many."""
    if len(names) <= most:
        return listed(names, "and")
    return f"{', '.join(map(shown, names[:most]))} and {len(names) - most} more"


def shown(value: object) -> str:
    """A piece of input as the file would spell it, cut short if long."""
    if isinstance(value, str):
        start = value[:_LONGEST_SHOWN].encode(errors="backslashreplace").decode()
        return f'"{start}"' if len(value) <= _LONGEST_SHOWN else f'"{start}..."'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, int) and value.bit_length() > 64:
        return "a huge whole number"
    return "null" if value is None else reprlib.repr(value)


class UnknownWord(ValueError):
    """A word that is not among its choices. The search for a near one waits until the message is shown."""

    def __init__(self, complaint: str, word: str, choices: Iterable[str]) -> None:
        super().__init__(complaint)
        self.word = word
        self.choices = choices

    def explain(self) -> str:
        return f"{self}; {suggest(self.word, self.choices)}"


def explain(error: ValueError) -> str:
    return error.explain() if isinstance(error, UnknownWord) else str(error)


def match_case(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` spells in any letter case, if just one does."""
    folded = word.strip().casefold()
    matches = [choice for choice in choices if choice.casefold() == folded]
    if word.strip() in matches:
        return word.strip()
    return matches[0] if len(matches) == 1 else None
