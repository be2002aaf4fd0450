"""Weekly counts, and the choices that a user can make about reading them."""

import datetime
from itertools import groupby
from typing import Annotated, Literal

from pydantic import Field, model_validator

from lassalab import limits
from lassalab.errors import InputError, shorten
from lassalab.scenario.scenario import Finite, Record

Count = Annotated[Finite, Field(ge=0, le=limits.MAGNITUDE)] | None


class Week(Record):
    """An ISO week. None is missing, which is not zero."""

    year: int
    week: int
    cases: Count
    deaths: Count = None

    @property
    def monday(self) -> datetime.date:
        try:
            return datetime.date.fromisocalendar(self.year, self.week, 1)
        except (ValueError, OverflowError):
            raise InputError(f"{self.year} has no week {self.week}. Read the data again.") from None

    @property
    def label(self) -> str:
        return f"{self.year}-W{self.week:02}"


class Series(Record):
    """Every week from the first to the last. `notes` say what was understood and what was left out."""

    name: Annotated[str, Field(max_length=300)]
    weeks: tuple[Week, ...] = Field(min_length=1, max_length=limits.WEEKS)
    notes: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _consecutive(self) -> "Series":
        first = self.weeks[0].monday
        if any((week.monday - first).days != 7 * i for i, week in enumerate(self.weeks)):
            raise InputError("The weeks must follow one another, with None for those that are missing.")
        return self

    @property
    def description(self) -> str:
        return f"{self.name}, {self.weeks[0].label} to {self.weeks[-1].label}"

    def yearly(self) -> list[tuple[int, int, float | None, float | None]]:
        """For each ISO year: the weeks that have a count, and the totals of cases and of deaths."""
        rows = []
        for year, group in groupby(self.weeks, lambda week: week.year):
            weeks = list(group)
            cases, deaths = (
                [v for week in weeks if (v := getattr(week, key)) is not None] for key in ("cases", "deaths")
            )
            rows.append((year, len(cases), sum(cases) if cases else None, sum(deaths) if deaths else None))
        return rows


class Reading(Record):
    """Each choice overrules a guess. Columns go by their headings."""

    cases: str | None = None
    deaths: str | None = None
    date: str | None = None  # a column of dates or weeks
    where: dict[str, str] = Field(default={})
    cumulative: bool | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    year: int | None = None  # for weeks that have none
    sheet: str | None = None
    blank_is_zero: bool = False
    since: str | None = None  # such as 2020, 2020-W05 or 2020-01-31
    until: str | None = None


class Notes(list[str]):
    def rows(self, what: str, examples: list[tuple[int, str]]) -> None:
        """One note for all the rows that share a fault, with the first few as examples."""
        if examples:
            shown = "; ".join(
                f"line {line}" + (f", '{shorten(text, 24)}'" if text else "") for line, text in examples[:3]
            )
            self.append(
                f"{what}: {len(examples):,} row{'s' * (len(examples) > 1)} ({shown}{'; …' * (len(examples) > 3)})."
            )
