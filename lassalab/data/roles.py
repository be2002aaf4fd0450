"""Which columns hold cases and deaths, and which tell rows apart."""

import re
from dataclasses import dataclass

from lassalab.data.cells import whole
from lassalab.data.series import Notes, Reading
from lassalab.data.table import Column, Table
from lassalab.errors import InputError, shorten
from lassalab.text import listing

CUMULATIVE = "cum\\w*|ytd|to date|running"
NEW = "new|weekly|daily|nouveaux?|incident"
TOTAL = re.compile(
    r"((grand|national) ?-?)?totals?( cases| nigeria| \(.*)?:?|sum|all|all \w+|overall|national|nationwide|nigeria",
    re.I,
)
_DEATHS = "\\w*deaths?|dead|died|deces|fatalit(y|ies)"
_CONFIRMED, _SUSPECTED = "conf(irm\\w*)?(cases?)?|positives?|lab", "susp\\w*|prob\\w*"
_CASES = "(new|total)?cases?|cas|counts?|incidence|infections?|notifications?|lassa|total|values?|n|number"
_NOT_COUNTS = (
    "%|cfr|rates?|ratio|percent\\w*|per \\d+|proportion|id|case (no|number)|s "
    "n|serial|index|age|pop\\w*|lat\\w*|lon\\w*|month|"
    "hcws?|workers?|neg\\w*|contacts?|rain\\w*|temp\\w*|humid\\w*|tests?|tested|samples?|treated|(states|lgas) "
    "\\w+|code|page"
)
_CODE = "(p|lga|state|ward|district|region|area|site) ?code|age (group|band)"
_STATES = (
    "abia|adamawa|akwa ibom|anambra|bauchi|bayelsa|benue|borno|cross river|delta|ebonyi|edo|ekiti|enugu|fct|gombe|imo|"
    "jigawa|kaduna|kano|katsina|kebbi|kogi|kwara|lagos|nasarawa|niger|ogun|ondo|osun|oyo|plateau|rivers|sokoto|taraba|"
    "yobe|zamfara"
)
_PERSON = "id|age|sex|gender|outcome|patient|name|onset|classification|status"
_REGION = "states?|regions?|lgas?|districts?|province|county|location|area|zone|place|admin\\w*|country|etat"


@dataclass(frozen=True)
class Roles:
    cases: list[Column]  # added together; none for a line list, where each row is one case
    deaths: list[Column]
    parts: list[Column]  # in a table that is wide by region: the regions' columns
    total: Column | None  # and the column that they add up to
    labels: list[Column]  # words that tell apart rows of the same time
    flag: Column | None = None  # in a line list: 1 in the rows that are cases


def is_region(column: Column) -> bool:
    return column.says(_REGION)


def _best(columns: list[Column], *patterns: str) -> Column | None:
    """The first pattern that any heading matches decides. New counts come before running totals."""
    for pattern in patterns:
        if found := [c for c in columns if c.says(pattern)]:
            return min(
                found,
                key=lambda c: (
                    not c.distinct,
                    c.says(CUMULATIVE),
                    not c.says(NEW),
                    not c.says("total|all|national"),
                    len(c.name),
                ),
            )
    return None


def choose_roles(table: Table, timed: list[Column], reading: Reading, notes: Notes) -> Roles:
    rest = [c for c in table.columns if c not in timed]
    labels = [c for c in rest if not c.numeric or c.says(_CODE)]
    counts = [c for c in rest if c not in labels and not c.says(_NOT_COUNTS)]
    dying = [c for c in counts if c.says(_DEATHS)]
    living = [c for c in counts if c not in dying]
    parts = [c for c in living if c.distinct and not c.says(f"{_CONFIRMED}|{_SUSPECTED}|{_CASES}")]
    people = sum(c.says(_PERSON) for c in table.columns)
    guess = _likeliest_cases(living, people)
    cases = [_counts(table, reading.cases, timed)] if reading.cases else _with_like(guess, living, "cases")
    by_region = bool(cases) and (cases[0] in parts or bool(_place(cases[0])))
    if reading.deaths:
        deaths = [_counts(table, reading.deaths, timed)]
    else:
        # One region's cases must not be paired with the deaths of another, or of all.
        local = (
            [c for c in dying if _place(c) == _place(cases[0]) != ""]
            if by_region and len(cases) == 1 and (len(parts) > 1 or _place(cases[0]))
            else dying
        )
        deaths = _with_like(
            _best([c for c in local if not c.says(_SUSPECTED)] or local, _CONFIRMED, _DEATHS), local, "deaths"
        )
    if (people and all(map(_is_flag, cases))) or not (cases or parts or dying):
        counted = f"Each row with 1 in {_names(cases)}" if cases else "There is no column of counts, so each row"
        notes.append(f"{counted} was counted as one case (a line list).")
        return Roles([], [c for c in deaths if _is_flag(c)], [], None, labels, cases[0] if cases else None)
    if not cases:
        if not parts or (len(parts) == 2 and not all(map(_place, parts))):
            raise InputError(f"No column is clearly the cases. Choose one (--cases): {_names(parts or dying)}.")
        cases = parts
        notes.append(
            "No column is headed as cases" + (", so the others were taken as regions." if len(parts) > 1 else ".")
        )
    notes.append(f"Cases from {_names(cases)}." + " These are not confirmed cases." * cases[0].says(_SUSPECTED))
    notes += [f"Deaths from {_names(deaths)}."] if deaths else []
    unused = [c for c in rest if c.numeric and c not in (*cases, *deaths)]
    notes += [f"Numbers not used: {_names(unused)}."] if unused else []
    return Roles(cases, deaths, parts, guess, labels)


def _counts(table: Table, name: str, timed: list[Column]) -> Column:
    column = table.column(name)
    if not column.numeric or column in timed:
        raise InputError(f"'{column.name}' does not hold counts. Choose another column.")
    return column


def _likeliest_cases(living: list[Column], people: int) -> Column | None:
    """`people` is how many columns describe a person; beside those, a vague heading is likelier a measurement."""
    unsuspected = [c for c in living if not c.says(_SUSPECTED)]
    vague = [c for c in unsuspected if people < 2 or len(c.name.split()) == 1]
    named = _best(living, _CONFIRMED) or _best(unsuspected, "(new|total)?cases?|cas")
    return named or _best(vague, _CASES) or _best(living, "susp\\w*", "prob\\w*")


def _with_like(chosen: Column | None, among: list[Column], what: str) -> list[Column]:
    """`chosen`, with the same count for other states, as in "Edo cases" and "Ondo cases"."""
    if chosen is None or chosen.says("total|all|national"):
        return [chosen] if chosen else []
    alike = [c for c in among if c is chosen or (c.distinct and _kind(c) == _kind(chosen))]
    if whole_country := [c for c in alike if not _place(c)]:
        if len(whole_country) > 1 and what == "cases":
            raise InputError(f"Several columns could be the {what}: {_names(whole_country)}. Choose one (--{what}).")
        return [chosen if chosen in whole_country else whole_country[0]]
    return alike


def _place(column: Column) -> str:
    """The Nigerian state that a heading names, if any."""
    return next((state for state in _STATES.split("|") if column.says(state)), "")


def _is_flag(column: Column) -> bool:
    return bool(column.distinct) and all(whole(value) in (0, 1) for value in column.distinct)


def _kind(column: Column) -> list[bool]:
    return [
        column.says(pattern)
        for pattern in (_CONFIRMED, _SUSPECTED, CUMULATIVE, NEW, "total|all|national", "(new|total)?cases?|cas")
    ] + [column.says(f"{_CONFIRMED}|{_SUSPECTED}|{_CASES}")]


def _names(columns: list[Column]) -> str:
    names = [f"'{shorten(c.name, 30)}'" for c in columns]
    return listing(names if len(names) <= 7 else [*names[:6], f"{len(names) - 6} more"])


def matching(column: Column, pattern: str) -> set[str]:
    """The cells of a column of words that have a word matching `pattern`, and are not its denial."""
    short = [value for value in column.distinct if len(value) < 40]
    return {v for v in short if Column([v], []).says(pattern) and not Column([v], []).says("not|non|un\\w*")}


def kinds_of_row(labels: list[Column]) -> tuple[Column, set[str], set[str]] | None:
    """A column that says what each row counts: its cells that mean cases, and those that mean deaths."""
    for column in labels:
        if 1 < len(column.distinct) <= 12:
            deaths = matching(column, _DEATHS)
            confirmed, plain = matching(column, _CONFIRMED) - deaths, matching(column, "cases?") - deaths
            if cases := confirmed or (plain - matching(column, _SUSPECTED) if deaths else set()):
                return column, cases, deaths
    return None


def fatal_outcomes(labels: list[Column]) -> tuple[Column, set[str]] | None:
    """In a line list: the column of outcomes, and its cells that mean death."""
    for column in labels:
        if column.says(_DEATHS) and len(column.distinct) <= 12:
            return column, matching(column, f"y|yes|true|oui|{_DEATHS}")
        if len(column.distinct) <= 12 and (dead := matching(column, f"{_DEATHS}|deceased|fatal|decede")):
            return column, dead
    return None
