"""Counts, dates and weeks, as they are spelled in cells."""

import datetime
import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

Date = datetime.date
MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "nd",
    "nr",
    "missing",
    "unknown",
    "-",
    "--",
    "–",
    "—",
    ".",
    "..",
    "?",
    "#n/a",
}
_MONTHS = "jan|janv feb|fev|fév mar|mars apr|avr may|mai jun|juin jul|juil aug|aoû|aou sep oct nov dec|déc"
_NUMBER = re.compile(r"[+-]?(\d[\d.,' ]*|[.,]\d+)(e[+-]?\d{1,3})?")
_RANGE = re.compile(r"(?:.+?(?: - | to | ?– ?)|\d\d?/\d\d?-|\d\d?-(?=\d\d? [a-z]))(.*\d)")
_WEEK = r"(?:w|wk|week|semaine|se?|ew|epi ?-?week)"


def tidy(text: str) -> str:
    return (
        (text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'"))
        .lower()
        .lstrip("'")
        .rstrip("*†")  # a footnote's mark
    )


def words(text: str) -> list[str]:
    """`ConfCases` and `conf_cases` alike give conf and cases."""
    bare = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).lower()
    return re.findall(r"[^\W\d_]+|\d+|%", "".join(c for c in bare if not unicodedata.combining(c)))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(tidy(text)))


def numbers(texts: Collection[str]) -> tuple[dict[str, float], str]:
    """The cells that are numbers, and one whose mark was taken to group thousands, if any.

    Counts are whole, so 1.234 and 1,234 are both 1234, unless the column shows the mark to be decimal.
    """
    cells = {text: re.sub(r"[' ]", "", tidy(text)) for text in texts if is_number(text)}
    grouped = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?") for mark, other in (".,", ",.")}
    decimal = {
        mark
        for mark, pattern in grouped.items()
        if any(re.search(rf"\{mark}\d*(e.*)?$", cell) and not pattern.fullmatch(cell) for cell in cells.values())
        or all(re.fullmatch(rf"\d{{1,3}}\{mark}000", cell) for cell in cells.values())
    }
    found, example = {}, ""
    for text, cell in cells.items():
        for mark, pattern in grouped.items():
            if pattern.fullmatch(cell) and (mark not in decimal or len(re.findall("[.,]", cell)) > 1):
                cell, example = cell.replace(mark, ""), example or text
                break
        if re.fullmatch(r"[+-]?\d*[.,]?\d*(e.*)?", cell) and not re.search(r"\d \d{1,2}$|\d \d{4}", text):
            found[text] = float(cell.replace(",", "."))
    return found, example


def full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 69 else 1900)


def _date(year: int, month: int, day: int) -> Date | None:
    try:
        return Date(full_year(year), month, day) if 1950 <= full_year(year) <= 2100 else None
    except ValueError:
        return None


@lru_cache(maxsize=64)
def _month(word: str) -> int:
    return next((i for i, names in enumerate(_MONTHS.split(), 1) if word.startswith(tuple(names.split("|")))), 0)


def dates(text: str, serial: bool = False) -> tuple[Date | None, Date | None]:
    """The date if the day comes first, and if the month does. They are the same where the spelling leaves no doubt."""
    text, found = tidy(text[:80]), None
    if (span := _RANGE.fullmatch(text)) and any(ends := dates(span[1])):  # a week: take a day inside it
        first, second = (end and end - datetime.timedelta(days=3) for end in ends)
        return first, second
    if match := re.fullmatch(r"(\d{4})[-/. ]([^\W\d]{3,})[-/. ](\d\d?)", text):
        text = f"{match[3]} {match[2]} {match[1]}"
    if match := re.match(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)|(\d{4})(\d\d)(\d\d)$", text):
        found = _date(*(int(part) for part in match.groups() if part))
    elif match := re.match(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)(?!\d)", text):
        a, b, year = map(int, match.groups())
        return _date(year, b, a), _date(year, a, b)
    elif match := re.match(
        r"(?:[a-z]+\.?,? )?(\d\d?)(?:st|nd|rd|th|er)?[-/. ]*([^\W\d]{3,})[-/., ]*(\d{4}|\d\d)(?!\d)", text
    ):
        found = _date(int(match[3]), _month(match[2]), int(match[1]))
    elif match := re.match(
        r"(?:[a-z]+\.?,? )?([^\W\d]{3,})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)(?!\d)", text
    ):
        found = _date(int(match[3]), _month(match[1]), int(match[2]))
    elif serial and (match := re.fullmatch(r"([2-6]\d{4})([.,]\d+)?", text)):
        found = Date(1899, 12, 30) + datetime.timedelta(days=int(match[1]))
    return found, found


def week_label(text: str, headed: bool = False) -> tuple[int, int] | None:
    """(year, week) from `2014-W01` or `Week 1, 2014`; and, in a column headed as weeks, from `201401` or `1/2014`."""
    text, year = tidy(text[:200]), r"(?<!\d)((?:19|20)\d\d)"
    match = re.search(rf"{year}[-_/ ,]*{_WEEK}[-_. ]*(\d\d?)(?!\d)", text) or (
        headed and re.fullmatch(rf"{year}[-_/ ]?(\d\d?)", text)
    )
    if match:
        return int(match[1]), int(match[2])
    match = re.search(rf"(?<![a-z]){_WEEK}[-_. ]*(\d\d?)(?:[-_/ ,(]+| of ){year}(?!\d)", text) or (
        headed and re.fullmatch(rf"(\d\d?)[-_/ ]{year}", text)
    )
    return (int(match[2]), int(match[1])) if match else None


def whole(text: str) -> int | None:
    """A year or a week number: `7`, `7.0`, `W07` or `2,020`."""
    bare = re.sub(rf"^{_WEEK}[-_. ]*", "", tidy(text))
    value = numbers([bare])[0].get(bare)
    return int(value) if value is not None and value.is_integer() else None


def is_value(text: str) -> bool:
    """Whether a cell looks like data, and not like a heading."""
    return bool(text) and (is_number(text) or any(dates(text)) or bool(week_label(text)))
