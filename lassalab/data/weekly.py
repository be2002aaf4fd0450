"""Rows to weeks: choose the rows, add up regions and days, and undo running totals."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from lassalab.data import cells
from lassalab.data.calendar import DAY, Times, monday
from lassalab.data.cells import Date
from lassalab.data.roles import CUMULATIVE, NEW, TOTAL, Roles, fatal_outcomes, is_region, kinds_of_row, matching
from lassalab.data.series import Notes, Reading
from lassalab.data.table import Column, Table
from lassalab.errors import InputError, shorten, suggest

Counts = dict[Date, float | None]  # by the Monday of each week


def _label(day: Date) -> str:
    return "{}-W{:02}".format(*day.isocalendar())


@dataclass
class Tally:
    table: Table
    times: Times
    roles: Roles
    reading: Reading
    notes: Notes

    def cases_and_deaths(self) -> tuple[Counts, Counts]:
        days, lines = self.times.days, self.table.lines
        undated = [i for i, day in enumerate(days) if day is None]
        self.notes.rows("Left out, with no readable date or week", [(lines[i], self._first_cell(i)) for i in undated])
        everything = [i for i, day in enumerate(days) if day]
        rows = self._selected(everything)
        dying = rows
        if kinds := kinds_of_row(self.roles.labels):
            column, cases, deaths = kinds
            if len({column.values[i] for i in rows}) > 1:
                self.notes.append(
                    f"By '{column.name}', only rows marked {', '.join(sorted(cases))} were counted as cases."
                )
                dying, rows = ([i for i in rows if column.values[i] in wanted] for wanted in (deaths, cases))
        if not rows:
            raise InputError("No row has both a readable date and a count. Check the columns and filters.")
        if not self.roles.cases:
            return self._line_list(rows, everything)
        deaths_from = self.roles.deaths or (self.roles.cases if dying is not rows else [])
        dying = rows if self.roles.deaths else dying
        return self._weekly(self.roles.cases, rows, everything), self._weekly(
            deaths_from, dying, everything
        ) if deaths_from else {}

    def _first_cell(self, i: int) -> str:
        return next((c.values[i] for c in (*self.times.columns, *self.table.columns) if c.values[i]), "")

    def _selected(self, rows: list[int]) -> list[int]:
        filters = {self.table.column(name): value for name, value in self.reading.where.items()}
        for column, wanted in filters.items():
            same = {
                v
                for v in column.distinct
                if cells.words(v) == cells.words(wanted)
                or (column.numeric and cells.whole(v) == cells.whole(wanted) is not None)
            }
            if not same:
                raise InputError(
                    f"No row has '{shorten(wanted, 30)}' in '{column.name}'. "
                    f"{suggest(wanted, [shorten(v, 30) for v in column.distinct[:500]])}"
                )
            rows = [i for i in rows if column.values[i] in same]
            self.notes.append(f"Only rows where '{column.name}' is {shorten(wanted, 30)}.")
        for column in (c for c in self.roles.labels if c not in filters):
            if column.says("disease|pathogen|maladie") and len(column.distinct) > 1:
                if not (lassa := matching(column, "lassa")):
                    raise InputError(f"'{column.name}' names several diseases. Choose one (--where).")
                rows = [i for i in rows if column.values[i] in lassa]
                self.notes.append(f"Only rows where '{column.name}' is Lassa fever.")
            totals = self._totals(column)
            partial = {v for v in column.distinct[:2000] if re.search(r"\b(sub-?)?totals?\b", v, re.I)} - totals
            if partial and (kept := [i for i in rows if column.values[i] not in partial]) and len(kept) < len(rows):
                self.notes.append(f"Left out as subtotals in '{column.name}': {len(rows) - len(kept):,} rows.")
                rows = kept
            if (
                totals
                and any(column.values[i] not in totals for i in rows)
                and (kept := [i for i in rows if column.values[i] in totals])
            ):
                lacking = sorted({self._week(i) for i in rows} - {self._week(i) for i in kept})
                self.notes.append(
                    f"'{column.name}' has total rows, so only those were used: "
                    f"adding the other {len(rows) - len(kept):,} would count twice."
                    + (f" With no total row, and so missing: {', '.join(map(_label, lacking[:5]))}." if lacking else "")
                )
                rows = kept
        return rows

    @staticmethod
    def _totals(column: Column) -> set[str]:
        found = {value for value in column.distinct[:2000] if TOTAL.fullmatch(value)}
        if column.says("country|pays") or not is_region(column):
            found = {value for value in found if value.lower() != "nigeria"}
        return found

    def _week(self, i: int) -> Date:
        day = self.times.days[i]
        assert day
        return monday(day)

    def _line_list(self, rows: list[int], everything: list[int]) -> tuple[Counts, Counts]:
        """A week with no row has no case, as far as the list runs."""
        first, last = min(map(self._week, everything)), max(map(self._week, everything))
        empty = {first + 7 * k * DAY: 0.0 for k in range((last - first).days // 7 + 1)}
        cases, deaths, outcome = dict(empty), dict(empty), fatal_outcomes(self.roles.labels)
        flag, died = self.roles.flag, next(iter(self.roles.deaths), None)
        if died:
            outcome = died, {value for value in died.distinct if cells.whole(value)}
        else:
            self.notes += [f"Deaths from '{outcome[0].name}', in the week of the case."] if outcome else []
        ones = {value for value in flag.distinct if cells.whole(value)} if flag else set()
        for i in (i for i in rows if not flag or flag.values[i] in ones):
            cases[self._week(i)] += 1
            deaths[self._week(i)] += bool(outcome and outcome[0].values[i] in outcome[1])
        return {**cases}, {**deaths} if outcome else {}

    def _numbers(self, column: Column, notes: Notes) -> list[float | None]:
        read, grouped = cells.numbers(column.distinct)
        read = {text: value for text, value in read.items() if 0 <= value <= 1e12}
        notes += [f"In '{column.name}', '{grouped}' was read as {read[grouped]:.0f}."] if grouped in read else []
        notes += [f"'{column.name}' has counts that are not whole; they were kept."] * any(v % 1 for v in read.values())
        unread = set(column.distinct) - set(read)
        notes.rows(
            f"Not a count in '{column.name}', so missing",
            [(line, v) for line, v in zip(self.table.lines, column.values, strict=True) if v in unread],
        )
        read |= {"": 0.0} if self.reading.blank_is_zero else {}
        return [read.get(text) for text in column.values]

    def _weekly(self, columns: list[Column], rows: list[int], everything: list[int]) -> Counts:
        strata: dict[object, dict[Date, float | None]] = defaultdict(dict)
        # Words that differ in nearly every row, such as a source's address, do not define a group.
        labels = [c for c in self.roles.labels if is_region(c) or len(c.distinct) <= max(2, len(c.values) / 2)]
        time = (lambda i: self.times.days[i]) if self.times.daily else self._week
        if len({time(i) for i in rows}) == len(rows):
            labels = [c for c in labels if is_region(c)]
        labels = [
            c for c in labels if not {c.values[i] for i in rows} <= self._totals(c)
        ]  # "Total" and "Nigeria" are one
        repeated, closed = [], self._accounted_for(columns[0], everything)
        for column in columns:
            values = self._numbers(column, self.notes)
            for i in rows:
                stratum, day = strata[column, *(c.values[i] for c in labels)], time(i)
                assert day
                value = 0.0 if not column.values[i] and self._week(i) in closed else values[i]
                if stratum.get(day) is not None and value is not None:
                    if stratum[day] != value:
                        raise InputError(
                            f"Line {self.table.lines[i]} gives a second, different '{column.name}' for "
                            f"{day if self.times.daily else _label(day)}. Remove one, "
                            f"or choose the rows you want (--where)."
                        )
                    repeated.append((self.table.lines[i], ""))
                stratum[day] = stratum.get(day) if value is None else value
        self.notes.rows(f"Repeats of an earlier '{columns[0].name}', counted once", repeated)
        cumulative = self._is_cumulative(columns[0], list(strata.values()))
        parts = [self._differences(stratum) if cumulative else stratum for stratum in strata.values()]
        totals = self._added(parts, columns[0].name)
        weeks = self._days_to_weeks(totals, columns[0].name) if self.times.daily and not cumulative else totals
        return {**dict.fromkeys(closed if not cumulative and not self.times.daily else (), 0.0), **weeks}

    def _accounted_for(self, column: Column, everything: list[int]) -> set[Date]:
        """Weeks in which the regions add up to the stated total, so that a region with no entry had none."""
        roles, rest = self.roles, defaultdict[Date, float](float)
        stated: set[Date] = set()
        region = next((c for c in roles.labels if self._totals(c)), None)
        if column in roles.parts and roles.total:
            total, *parts = (self._numbers(c, Notes()) for c in (roles.total, *roles.parts))
            entries = [(i, total[i], sum(part[i] or 0 for part in parts)) for i in everything]
        elif region and any(
            self.table.column(name) is region and not TOTAL.fullmatch(v) for name, v in self.reading.where.items()
        ):
            values, totals = self._numbers(column, Notes()), self._totals(region)
            entries = [
                (i, values[i], 0) if region.values[i] in totals else (i, None, values[i] or 0) for i in everything
            ]
        else:
            return set()
        for i, whole, part in entries:
            rest[self._week(i)] += (whole or 0) - part
            stated |= set() if whole is None else {self._week(i)}
        closed = {week for week in stated if rest[week] <= 0}
        self.notes += [
            f"No entry for '{column.name}' was read as 0 in weeks where the other regions make up the total."
        ] * bool(closed)
        return closed

    def _is_cumulative(self, column: Column, strata: list[dict[Date, float | None]]) -> bool:
        steps = [
            (b[1] or 0) - (a[1] or 0)
            for stratum in strata
            for a, b in pairwise(sorted(item for item in stratum.items() if item[1] is not None))
            if a[0].isocalendar().year == b[0].isocalendar().year
        ]
        rising = (
            len(steps) >= 7
            and sum(s < 0 for s in steps) <= 0.05 * len(steps)
            and sum(s > 0 for s in steps) > 0.4 * len(steps)
        )
        headed = column.says(CUMULATIVE) or (rising and column.says("total\\w*") and not column.says(NEW))
        cumulative = headed if self.reading.cumulative is None else self.reading.cumulative
        if cumulative:
            self.notes.append(
                f"'{column.name}' was read as a running total. A week is missing unless the total before it is known."
            )
        elif rising and self.reading.cumulative is None and not column.says(NEW):
            self.notes.append(
                f"'{column.name}' hardly ever falls. If it is a running total, say so (--cumulative); "
                f"it was read as new counts."
            )
        return cumulative

    def _differences(self, running: dict[Date, float | None]) -> Counts:
        """A fall near New Year is a restart. Any other is a revision, and is taken off the weeks before it."""
        closing = {monday(day): value for day, value in sorted(running.items()) if value is not None}
        spells: list[list[Date]] = []
        for week in closing:
            last = spells[-1][-1] if spells else None
            turned = last and (
                week.isocalendar().year > last.isocalendar().year or (week + 6 * DAY).year > (last + 6 * DAY).year
            )
            if last is None or (turned and closing[week] < 0.9 * closing[last]):
                spells.append([])
            spells[-1].append(week)
        result: Counts = {monday(day): None for day in running}
        for spell in spells:
            for earlier, later in reversed(list(pairwise(spell))):
                if closing[earlier] > closing[later]:
                    closing[earlier] = closing[later]
                    self.notes.append(
                        "A running total was revised downwards; the excess was taken off the weeks before the revision."
                    )
            opens_year = spell[0].isocalendar().week == 1 or spell[0].year < (spell[0] + 6 * DAY).year
            result[spell[0]] = closing[spell[0]] if opens_year or not closing[spell[0]] else None
            result |= {b: closing[b] - closing[a] for a, b in pairwise(spell) if b - a == 7 * DAY}
        return result

    def _added(self, parts: list[Counts], name: str) -> Counts:
        totals: Counts = {}
        for part in parts:
            for day, value in part.items():
                totals[day] = totals.get(day) if value is None else value + (totals.get(day) or 0)
        if len(parts) > 1:
            gaps = {day for part in parts for day, value in part.items() if value is None and totals[day] is not None}
            self.notes.append(
                f"'{name}': {len(parts)} regions or groups were added up."
                + (f" At {len(gaps)} times some had no count, so those sums may be too low." if gaps else "")
            )
        return totals

    def _days_to_weeks(self, days: Counts, name: str) -> Counts:
        weeks: dict[Date, list[float]] = defaultdict(list)
        for day, value in days.items():
            weeks[monday(day)] += [] if value is None else [value]
        short = [week for week, values in weeks.items() if len(values) < 7 and not self.reading.blank_is_zero]
        self.notes.append(
            f"Daily '{name}' was added up into weeks."
            + (
                f" {len(short)} weeks lack some days, so they are missing. If an absent day means none, "
                f"say so (--blank-is-zero)."
                if short
                else ""
            )
        )
        return {week: None if week in short else sum(values) for week, values in weeks.items()}
