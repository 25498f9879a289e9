"""The header line of a table: where one column's heading ends, and which part of a heading is its unit."""

import csv
import re
from collections.abc import Iterator, Sequence

from ocpflow.readers.units.names import parse_unit

DELIMITERS = (";", "\t", "|", ",", " ")
# What a column of the pressure tensor may be called, before or after its two axes.
TENSOR_WORDS = r"(?:shear[ _])?(?:pressure|press|pres|stress|sigma|σ|tau|τ|shear|p|s)(?:[ _]tensor)?"
BRACKETED = r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|\{[^{}]*\}|<[^<>]*>"
MAX_HEADING = 200  # characters that are searched for a unit

_COMMENT_MARK = re.compile(r"^\s*[#%]+!? *(?:(?:columns|fields)\b:? )?", re.IGNORECASE)
_AXES = re.compile(r"\s*[(\[{]\s*([xyz])\s*(?:,|\]\[)?\s*([xyz])\s*[)\]}]", re.IGNORECASE)
_JOINED = re.compile(rf"({TENSOR_WORDS}_?[xyz]{{2}}|time)([a-z]{{2,}})", re.IGNORECASE)  # PxyGPa
_WORD = re.compile(rf'"[^"]*"|(?:\s*(?:{BRACKETED})|\S)+')
_PHRASES = (
    rf"{TENSOR_WORDS} [xyz]{{2}}",
    rf"[xyz]{{2}} {TENSOR_WORDS}",
    "(?:md|time) steps?",
    "(?:real|wall|cpu|md|sim|simulation) time",
)
# ASE's MDLogger puts one banner over six columns, which are in Voigt's order.
_ASE_BANNER = re.compile(r"-{3,} stress \[GPa\] -{3,}")
_ASE_COLUMNS = " ".join(f"stress_{axes}[GPa]" for axes in ("xx", "yy", "zz", "yz", "xz", "xy"))


def split_heading(heading: str) -> tuple[str, str]:
    """Split a heading into its name and its unit, which is empty if there is none.

    `Pxy (GPa)`, `Pxy/GPa`, `Pxy in GPa` and `Pxy_GPa` all give ("Pxy", "GPa"). Axes and indices in brackets
    belong to the name: `Stress(xy)` gives ("Stress_xy", ""), and `c_p[4]` stays whole.
    """
    text = _AXES.sub(r"_\1\2", heading.strip()[:MAX_HEADING]).replace("$", "")
    text = re.sub(r"^\d+: ?", "", text)  # the column's number
    if (joined := _JOINED.fullmatch(text)) and parse_unit(joined[2]):
        return joined[1], joined[2]
    for gap in re.finditer(r"\s*/\s*|\s+in\s+|[\s_,:-]+", text):
        name, rest = text[: gap.start()], text[gap.end() :]
        if re.search(r"[(\[{<]", name) or name in ("", "c", "f", "v"):  # `v_s` is a LAMMPS variable
            continue
        unit = parse_unit(unbracketed(rest))
        # After a mere blank or underscore, a word that is no unit is more of the name.
        if gap[0].strip() in ("/", "in") or (unit and unit.kind != "reduced"):
            return name, unbracketed(rest)
    groups = [group for group in re.findall(BRACKETED, text) if re.search(r"[^\dxyz\s,*-]", group[1:-1])]
    if not groups:
        return re.sub(r"\s*[(\[]-?[)\]]", "", text), ""
    group = next((group for group in groups if parse_unit(group[1:-1])), groups[-1])
    return text.replace(group, " ").strip(), unbracketed(group)


def unbracketed(text: str) -> str:
    """Take off the brackets that enclose the whole of `text`, if any."""
    text = text.strip()
    return text[1:-1].strip() if re.fullmatch(BRACKETED, text) else text


def split_cells(line: str, delimiter: str) -> list[str]:
    """Split a line at one delimiter. A blank stands for any run of blanks that is outside quotes and brackets."""
    if delimiter == " ":
        cells = [word.strip().strip('"') for word in _WORD.findall(" ".join(line.split()))]
    else:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells or [""]


def header_splits(line: str, names: Sequence[str] = ()) -> Iterator[tuple[list[str], str]]:
    """Yield each way to read a line as a header, as (headings, delimiter). The rows' width decides among them.

    `names` are headings that the user gave, which may hold blanks.
    """
    line = _ASE_BANNER.sub(_ASE_COLUMNS, _COMMENT_MARK.sub("", line))
    for delimiter in DELIMITERS:
        yield split_cells(line, delimiter), delimiter
    yield re.split(r"\s{2,}|\t", line.strip()), " "
    yield split_list(line), ","
    yield split_cells(line.strip().strip("|"), "|"), "|"
    words = split_cells(line, " ")
    yield _with_units(words), " "
    yield _with_units(_with_phrases(words, names)), " "


def split_list(text: str) -> list[str]:
    """Split at the commas outside brackets, so that `P(x,y)` stays whole."""
    return [item.strip() for item in re.split(r",(?![^()\[\]]*[)\]])", text)]


def _with_phrases(words: list[str], names: Sequence[str]) -> list[str]:
    """Join the neighbouring words that make up one name, such as `MD Step` or `stress xy`."""
    spelled = [re.escape(" ".join(name.split())) for name in names]
    phrase = re.compile("|".join([*spelled, *_PHRASES]), re.IGNORECASE)
    headings, start = [], 0
    while start < len(words):
        joined = {count: " ".join(words[start : start + count]) for count in (4, 3, 2)}
        fits = (n for n, text in joined.items() if phrase.fullmatch(text) or phrase.fullmatch(split_heading(text)[0]))
        count = min(fits, default=1) if not phrase.fullmatch(words[start]) else 1
        headings.append(" ".join(words[start : start + count]))
        start += count
    return headings


def _with_units(words: list[str]) -> list[str]:
    """Join each unit that stands without brackets to its name, as in `Pxy GPa` or `t / ps`."""
    headings: list[str] = []
    for word in words:
        if headings and (word in ("/", "in") or headings[-1].endswith((" /", " in")) or parse_unit(word)):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings
