"""Which column has which role, from the meaning of the headers and the look of the values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..table import Outcome, Role
from ..table.flags import outcome_of
from ..table.problems import quoted
from ..table.roles import DATES, SIDE_BY_SIDE
from .profile import Profile

Test = Callable[[Profile], object]
_TIME_IDEAS = ("time", "unit", "age")
_LIFE = (Role.TIME, Role.END, Role.FAILURES, Role.SUSPENSIONS, Role.INSTALLED)


@dataclass(frozen=True)
class Doubt:
    """A question whose answers are (label, roles by column)."""

    text: str
    answers: tuple[tuple[str, Mapping[int, Role]], ...]


class Assignment:
    """The roles, with what had to be assumed (`notes`) and what must be asked (`doubts`).

    `guessed` says that no header named the times.
    """

    def __init__(self, profiles: Sequence[Profile], given: Mapping[int, Role]) -> None:
        self._profiles = profiles
        self._roles = dict(given)
        self.notes: list[str] = []
        self.doubts: list[Doubt] = []
        self.guessed = False
        for profile in profiles:
            if profile.header.exact in (*DATES, Role.FAILURE_COUNT, Role.SUSPENSION_COUNT):
                self._give(profile.header.exact, [profile])
        self._side_by_side()
        self._times()
        self._dates()
        self._status()
        if not self._has(*_LIFE):
            self._unnamed_times()
        self._counts()
        self._start_or_entry(given)
        if not self._has(Role.STATUS, Role.END, Role.FAILED_ON, *SIDE_BY_SIDE):
            self._hidden_status()
        self.roles = tuple(self._roles.get(p.at) or _covariate_role(p) for p in profiles)

    def _has(self, *roles: Role) -> bool:
        return any(role in roles for role in self._roles.values())

    def _holder(self, role: Role) -> Profile | None:
        return next((self._profiles[at] for at, held in self._roles.items() if held is role), None)

    def _free(self, *tests: Test) -> list[Profile]:
        """The columns without a role that pass the first test that any passes."""
        free = [p for p in self._profiles if p.at not in self._roles and not p.has("note", "derived")]
        return next((found for test in tests if (found := list(filter(test, free)))), [])

    def _give(self, role: Role | None, candidates: Sequence[Profile]) -> None:
        """To the first candidate; if there are several, that is only until the user has chosen."""
        if role is None or not candidates or self._has(role):
            return
        self._roles[candidates[0].at] = role
        if len(candidates) > 1:
            answers = tuple((_name(p), {p.at: role}) for p in candidates[:6])
            self.doubts.append(
                Doubt(f"Several columns could have the role “{role.label}”. Which has it?", answers)
            )

    def _side_by_side(self) -> None:
        def side(idea: str, other: str, counted: bool) -> list[Profile]:
            def fits(p: Profile) -> bool:
                named = p.has(idea) or (idea == "suspension" and p.has("censor") and p.has(*_TIME_IDEAS))
                return named and not p.has(other, "mode", "id", "date") and (p.is_numeric or not p.sample)

            return self._free(lambda p: fits(p) and _is_counted(p) == counted and not p.is_dates)

        failures, suspensions = side("failure", "suspension", False), side("suspension", "failure", False)
        failure_counts, suspension_counts = (
            side("failure", "suspension", True),
            side("suspension", "failure", True),
        )
        sides = {p.at for p in (*failures, *suspensions, *failure_counts, *suspension_counts)}
        timed = self._has(Role.TIME, Role.END) or self._free(
            lambda p: p.at not in sides and p.is_numeric and p.has(*_TIME_IDEAS, "end", "upper")
        )
        named_times = all(found and found[0].has(*_TIME_IDEAS) for found in (failures, suspensions))
        if self._has(Role.STATUS) or self._free(lambda p: p.is_flag_words and p.has("status", "censor")):
            return
        if timed and not (named_times and not self._has(Role.TIME, Role.END)):
            failure_counts += [p for p in failures if not p.has(*_TIME_IDEAS)]
            suspension_counts += [p for p in suspensions if not p.has(*_TIME_IDEAS)]
            if failure_counts and (suspension_counts or _counts_failures(failure_counts[0])):
                self._give(Role.FAILURE_COUNT, failure_counts)
                self._give(Role.SUSPENSION_COUNT, suspension_counts)
        elif (failures or self._has(Role.FAILURES)) and (suspensions or self._has(Role.SUSPENSIONS)):
            if any(p.is_binary for p in (*failures, *suspensions)):
                return
            self._give(Role.FAILURES, failures)
            self._give(Role.SUSPENSIONS, suspensions)
            self._give(Role.FAILURE_COUNT, failure_counts)
            self._give(Role.SUSPENSION_COUNT, suspension_counts)
            for times, counts in (
                (Role.FAILURES, Role.FAILURE_COUNT),
                (Role.SUSPENSIONS, Role.SUSPENSION_COUNT),
            ):
                self._give(counts, self._count_beside(times))

    def _count_beside(self, role: Role) -> list[Profile]:
        """A count belongs to the times next to it: after them, unless the sheet begins with a count."""
        times = self._holder(role)
        counts = [p.at for p in self._profiles if _is_counted(p) and not p.is_row_numbers]
        first = min(at for at, held in self._roles.items() if held in (Role.FAILURES, Role.SUSPENSIONS))
        step = -1 if first - 1 in counts else 1
        return self._free(lambda p: times and p.at in counts and p.at == times.at + step)

    def _times(self) -> None:
        def numbers(p: Profile) -> bool:
            return (p.is_numeric or not p.sample) and not p.is_dates and not p.has("date")

        self._give(Role.ENTRY, self._free(lambda p: p.has("entry") and numbers(p) and not p.has("id")))
        if self._has(Role.FAILURES, Role.SUSPENSIONS, Role.INSTALLED):
            return
        starts = self._free(
            lambda p: p.header.exact is Role.START and not p.is_dates,
            lambda p: p.has("start", "lower") and numbers(p) and not p.has("stress", "suspension"),
        )
        ends = self._free(
            lambda p: p.header.exact is Role.END and not p.is_dates,
            lambda p: p.has("end", "upper") and numbers(p) and not p.has("stress", "start", "suspension"),
        )
        edges = {p.at for p in (*starts, *ends)}

        def timed(p: Profile) -> bool:
            return p.at not in edges and p.is_numeric and not p.is_dates and not p.has("id", "status", "date")

        times = self._free(
            lambda p: p.header.exact is Role.TIME and not p.is_dates,
            lambda p: (
                timed(p) and p.has(*_TIME_IDEAS) and p.has("failure") and not (p.is_binary or p.has_blanks)
            ),
            lambda p: timed(p) and p.has("time", "unit") and not _is_calendar(p) and not p.is_binary,
            lambda p: timed(p) and p.has("time", "age"),
            lambda p: timed(p) and p.has_marks,
        )
        if self._has(Role.TIME):
            self._give(Role.START, [p for p in starts if p.has("lower")])
        elif (starts or self._has(Role.START)) and (ends or self._has(Role.END)):
            if times and times[0].has("time", "unit") and not self._has(Role.START, Role.END):
                self._give(Role.TIME, times)
                interval = {starts[0].at: Role.START, ends[0].at: Role.END, times[0].at: Role.NOTE}
                answers = ((_name(times[0]), {times[0].at: Role.TIME}), (_both(starts[0], ends[0]), interval))
                if not _is_difference(times[0], starts[0], ends[0]):
                    self.doubts.append(Doubt("Which columns hold the lives?", answers))
                return
            self._give(Role.START, starts)
            self._give(Role.END, ends)
        elif not self._has(Role.END):
            self._give(Role.TIME, times or [p for p in ends if p.has("end", *_TIME_IDEAS) and p.sample])
            if self._has(Role.TIME):
                self._give(Role.START, [p for p in starts if p.sample and len(p.name) > 2])

    def _dates(self) -> None:
        if self._has(Role.TIME, Role.END, Role.FAILURES, Role.SUSPENSIONS):
            return

        def dated(*ideas: str) -> Test:
            return lambda p: p.has(*ideas) and (p.is_dates or not p.sample)

        self._give(
            Role.FAILED_ON,
            self._free(lambda p: dated("failure")(p) and not p.has("mode", "suspension", "censor")),
        )
        self._give(Role.INSTALLED, self._free(dated("installed"), dated("start", "entry"), dated("made")))
        flagged = self._has(Role.STATUS) or self._free(
            lambda p: p.is_flag_words or (p.is_binary and _names_flag(p))
        )
        if not flagged and not self._has(Role.FAILED_ON) and (ends := self._free(dated("removed", "end"))):
            self._give(Role.FAILED_ON, ends)
            self.notes.append(f"Every date under {_name(ends[0])} was read as a failure.")
        elif flagged and len(ends := self._free(dated("removed", "end", "as_of"))) == 2:
            self._give(Role.FAILED_ON, [p for p in ends if not p.has("as_of")])
        self._give(
            Role.AS_OF,
            self._free(dated("as_of", "suspension", "censor"), dated("end", "removed", "status", "interval")),
        )
        unnamed = self._free(lambda p: p.is_dates)
        if not self._has(*DATES) and len(unnamed) == 2 and flagged:
            self._give(Role.INSTALLED, unnamed[:1])
            self._give(Role.AS_OF, unnamed[1:])
            self.notes.append(f"The lives were taken to run from {_name(unnamed[0])} to {_name(unnamed[1])}.")
        elif self._has(Role.INSTALLED) and flagged and not self._has(Role.FAILED_ON):
            self._give(Role.AS_OF, unnamed)
        if not (self._has(Role.INSTALLED) and self._has(Role.FAILED_ON, Role.AS_OF)):
            self._roles = {at: role for at, role in self._roles.items() if role not in DATES}
            self.doubts.clear()
            self.notes.clear()

    def _status(self) -> None:
        if self._has(*SIDE_BY_SIDE):
            return

        def coded(p: Profile) -> bool:
            return bool(p.keys) and not p.is_dates and (not p.is_numeric or (p.is_whole and len(p.keys) <= 4))

        def named(p: Profile) -> bool:
            return _names_flag(p) and not p.has("mode", "date") and coded(p)

        found = self._free(
            lambda p: p.header.exact is Role.STATUS and (p.is_flag_words or p.is_binary),
            lambda p: named(p) and (p.is_flag_words or p.is_binary) and not p.has("unit", "time"),
            lambda p: (
                p.is_flag_words
                and (not p.has("item", "id", "group") or _has_both_outcomes(p))
                and not _is_letters(p)
            ),
            lambda p: named(p) and not (p.is_numeric and p.has(*_TIME_IDEAS, "count")),
            lambda p: p.has("status") and p.keys and not p.is_numeric and not p.is_dates,
        )
        if self._has(Role.END, Role.FAILED_ON):
            # These layouts need no flag, so a column that only sounds like one is left alone.
            found = [p for p in found if p.is_flag_words or p.is_binary or not self._has(Role.FAILED_ON)]
        time = self._holder(Role.TIME)
        if time and len(found) > 1 and len({p.name for p in found}) == 1:
            found = [min(found, key=lambda p: abs(p.at - time.at - 0.5))]
        self._give(Role.STATUS, found)

    def _unnamed_times(self) -> None:
        self.guessed = True

        def open_(p: Profile) -> bool:
            return p.is_numeric and not p.has("id", "count", "group", "mode") and not p.is_dates

        numeric = self._free(
            lambda p: open_(p) and not (p.is_binary or p.is_row_numbers or p.has("stress", "item", "number")),
            lambda p: open_(p) and not (p.is_binary or p.is_row_numbers or p.has("item")),
            lambda p: p.has(*_TIME_IDEAS) and not p.is_dates,
            open_,
        )
        if len(numeric) > 1 and not any(p.name for p in numeric):
            self._unnamed_columns(numeric)
            return
        self._give(Role.TIME, numeric)
        if len(numeric) == 1 and len(self._profiles) > 1:
            self.notes.append(f"The times were taken from {_name(numeric[0])}.")

    def _unnamed_columns(self, numeric: list[Profile]) -> None:
        a, b, *rest = numeric
        readings: list[tuple[str, dict[int, Role]]] = []
        if b.is_whole:
            readings.append(("times, then counts", {a.at: Role.TIME, b.at: Role.COUNT}))
        if b.is_whole and len(b.keys) == 2 and not self._has(Role.STATUS):
            readings.append(("times, then flags", {a.at: Role.TIME, b.at: Role.STATUS}))
        if a.is_whole:
            readings.append(("counts, then times", {a.at: Role.COUNT, b.at: Role.TIME}))
        counts = {rest[0].at: Role.COUNT} if rest and rest[0].is_whole else {}
        readings.append(("starts and ends of intervals", {a.at: Role.START, b.at: Role.END, **counts}))
        if not self._has(Role.STATUS):
            readings.append(("failures beside suspensions", {a.at: Role.FAILURES, b.at: Role.SUSPENSIONS}))
        others = {p.at: Role.NOTE for p in numeric}
        readings += [(f"times in {_name(p)} only", {p.at: Role.TIME}) for p in (a, b)]
        self._roles.update(others | readings[0][1])
        answers = tuple((label, others | roles) for label, roles in readings)
        self.doubts.append(Doubt("There is no header. What do the columns of numbers hold?", answers))

    def _counts(self) -> None:
        if self._has(Role.COUNT, Role.FAILURES, Role.SUSPENSIONS, Role.SUSPENSION_COUNT):
            return
        named = self._free(
            lambda p: p.header.exact is Role.COUNT,
            lambda p: p.has("count") and p.is_numeric and not p.has("unit", "stress", "time"),
        )
        self._give(Role.COUNT, named)
        if named:
            return
        for p in self._free(lambda p: p.is_whole and not p.is_row_numbers and (_is_counted(p) or not p.name))[
            :1
        ]:
            if not p.name and (p.is_binary or any(q.name for q in self._profiles)):
                return
            self._roles[p.at] = Role.COUNT
            repeats = len(set(p.values)) < len(p.values)
            if not (repeats and 1 in p.values) or not p.name or "w" in p.name.lower():
                answers = (
                    ("it counts units", {p.at: Role.COUNT}),
                    ("it is something else", {p.at: Role.NOTE}),
                )
                self.doubts.append(Doubt(f"Does {_name(p)} say how many units each row stands for?", answers))

    def _start_or_entry(self, given: Mapping[int, Role]) -> None:
        """`start, stop, event` is how survival software writes late entry, not an inspection interval."""
        start, end = self._holder(Role.START), self._holder(Role.END) or self._holder(Role.TIME)
        if start is None or end is None or start.at in given or start.has("lower", "interval"):
            return
        if self._has(Role.ENTRY, *SIDE_BY_SIDE) or not self._has(Role.STATUS, Role.TIME):
            return
        first, last = start.column.numbers()[0], end.column.numbers()[0]
        if self._has(Role.END) and ((first == last).any() or end.has_blanks):
            return
        answers = (
            ("failures lie between the two", {start.at: Role.START}),
            ("it is the age at which watching began", {start.at: Role.ENTRY, end.at: Role.TIME}),
            ("it plays no part", {start.at: Role.NOTE, end.at: Role.TIME}),
        )
        self.doubts.append(Doubt(f"What does {_name(start)} mean beside {_name(end)}?", answers))

    def _hidden_status(self) -> None:
        """Before every unit is taken for a failure, look for a column that could say otherwise."""
        time = self._holder(Role.TIME)
        if time is None or time.has_marks:
            return
        if unnamed := self._free(lambda p: not p.name and p.is_binary):
            self._give(Role.STATUS, unnamed)
            return
        for p in self._free(
            lambda p: Outcome.SUSPENDED in _outcomes(p.keys) and not _is_letters(p) and len(p.keys) <= 40,
            lambda p: (
                p.has("failure", "mode", "suspension") and p.keys and (p.has_blanks or p.keys & NO_MODE)
            ),
            lambda p: p.is_binary and not p.has("stress", "group", "id", "item") and p.keys != {"1"},
            lambda p: not p.name and 0 < len(p.keys) <= 2 and not p.is_numeric,
        )[:1]:
            self._roles[p.at] = Role.STATUS
            answers = (("it does", {p.at: Role.STATUS}), ("all units failed", {p.at: Role.NOTE}))
            self.doubts.append(Doubt(f"Does {_name(p)} tell failures from suspensions?", answers))


NO_MODE = frozenset(["0", "-", "none", "n/a", "na", "keine", "aucun", "aucune", "ninguno", "ninguna"])


def _name(profile: Profile) -> str:
    return quoted(profile.name) if profile.name else f"column {profile.at + 1}"


def _both(first: Profile, second: Profile) -> str:
    return f"{_name(first)} and {_name(second)}, as an interval"


def _is_counted(p: Profile) -> bool:
    return p.has("count") or (p.has("number") and not p.has("id", "item", "group", "unit", "time", "stress"))


def _counts_failures(p: Profile) -> bool:
    """Whether a column about failures holds numbers of them, and not a flag."""
    return _is_counted(p) or (
        p.is_whole and not p.is_binary and (len(p.keys) > 3 or p.name.lower().endswith("s"))
    )


def _names_flag(p: Profile) -> bool:
    return p.has("status", "censor", "failure", "suspension")


def _outcomes(keys: Iterable[str]) -> set[Outcome | None]:
    return {outcome_of(key, {}) for key in keys}


def _has_both_outcomes(p: Profile) -> bool:
    return {Outcome.FAILED, Outcome.SUSPENDED} <= _outcomes(p.keys)


def _is_letters(p: Profile) -> bool:
    """A, B, C or M, F name groups, though C and F are flags too."""
    return bool(p.name) and all(len(key) == 1 for key in p.keys) and not _has_both_outcomes(p)


def _is_calendar(p: Profile) -> bool:
    return (
        not p.has("time")
        and p.is_whole
        and "year" in p.name.lower()
        and all(1900 < v < 2100 for v in p.values)
    )


def _is_difference(time: Profile, start: Profile, end: Profile) -> bool:
    life, first, last = (p.column.numbers()[0] for p in (time, start, end))
    return bool(np.allclose(life, last - first))


def _covariate_role(p: Profile) -> Role:
    if p.has("note"):
        return Role.NOTE
    if p.has("stress") and p.is_quantity and not p.has(*_TIME_IDEAS) and not p.has_blanks:
        return Role.STRESS
    return Role.GROUP if p.has("mode", "group") else Role.NOTE
