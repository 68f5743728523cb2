"""Judgements of single columns, from which their roles are decided."""

from collections.abc import Iterable

import numpy as np

from ...table import Outcome, Role
from ...table.flags import outcome_of
from ...table.problems import quoted
from ..profile import Profile

TIME_IDEAS = ("time", "unit", "age")
NO_MODE = frozenset(["0", "-", "none", "n/a", "na", "keine", "aucun", "aucune", "ninguno", "ninguna"])


def called(profile: Profile) -> str:
    return quoted(profile.name) if profile.name else f"column {profile.at + 1}"


def both(first: Profile, second: Profile) -> str:
    return f"{called(first)} and {called(second)}, as an interval"


def is_counted(p: Profile) -> bool:
    return p.has("count") or (p.has("number") and not p.has("id", "item", "group", "unit", "time", "stress"))


def looks_counted(p: Profile) -> bool:
    return p.is_whole and 1 in p.values and len(set(p.values)) < len(p.values)


def counts_failures(p: Profile) -> bool:
    """Whether a column about failures holds numbers of them, and not a flag."""
    return is_counted(p) or (
        p.is_whole and not p.is_binary and (len(p.keys) > 3 or p.name.lower().endswith("s"))
    )


def names_suspensions(p: Profile) -> bool:
    return any(stem in p.name.lower() for stem in ("susp", "cens", "zens"))


def names_flag(p: Profile) -> bool:
    return p.has("status", "censor", "failure", "suspension")


def outcomes(keys: Iterable[str]) -> set[Outcome | None]:
    return {outcome_of(key, {}) for key in keys}


def has_both_outcomes(p: Profile) -> bool:
    return {Outcome.FAILED, Outcome.SUSPENDED} <= outcomes(p.keys)


def is_letters(p: Profile) -> bool:
    """A, B, C or M, F name groups, though C and F are flags too."""
    return bool(p.name) and all(len(key) == 1 for key in p.keys) and not has_both_outcomes(p)


def is_calendar(p: Profile) -> bool:
    return (
        not p.has("time")
        and p.is_whole
        and "year" in p.name.lower()
        and all(1900 < v < 2100 for v in p.values)
    )


def is_difference(time: Profile, start: Profile, end: Profile) -> bool:
    life, first, last = (p.column.numbers()[0] for p in (time, start, end))
    return bool(np.isfinite(first).all() and np.allclose(life, last - first))


def covariate_role(p: Profile) -> Role:
    if p.has("note"):
        return Role.NOTE
    if p.has("stress") and p.is_quantity and not p.has(*TIME_IDEAS) and not p.has_blanks:
        return Role.STRESS
    return Role.GROUP if p.has("mode", "group") else Role.NOTE
