"""Read a material's name as a plasma physicist means it, or refuse it with both of its readings.

A name is rewritten until it is a formula in the periodictable package's spelling, where He[3] is an isotope.
"""

import re
from collections import Counter
from typing import Any

import periodictable

from ocpflow.errors import InputError
from ocpflow.matter.common_names import ABBREVIATIONS, UNSETTLED, WORDS

Atoms = dict[Any, float]  # how many there are of each of periodictable's elements and isotopes

_EXAMPLES = "an element (Al), an isotope (D, He-3), a formula by number of atoms (DT, CH2) or an alloy (Ti-6Al-4V)"
_ELEMENTS = {element.symbol: element for element in periodictable.elements if element.number > 0}
_NAMES = {element.name: symbol for symbol, element in _ELEMENTS.items()} | WORDS
_SYMBOL, _AMOUNT = r"[A-Z][a-z]?", r"\d+(?:\.\d+)?"
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉‐‑–−•⋅∙*", "0123456789----····")
_SUBSCRIPT = re.compile("(?<![.₀-₉])[₀-₉]+(?=[A-Z(])")  # a count for certain, which a decimal point marks
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_GASES = ("H", "D", "T", "He", "N", "O", "F", "Ne", "Cl", "Ar", "Kr", "Xe")  # no alloy holds them
_INTERSTITIALS = (*_GASES, "Be", "B", "C")  # their compounds have large counts, as Be12Ti and B12As2 do
_RADIOACTIVE = {"C14", "Al26", "Ti44", "Co56", "Ni56", "Co60", "Sr90", "Tc99"}  # and as familiar as a stable isotope
_IODIDES = ("LiI", "NaI", "KI", "RbI", "CsI", "CuI", "AgI", "TlI")
# Formulas of three capitals or more and no counts. Any other such name is likelier an abbreviation, as PVC is.
_IN_CAPITALS = re.compile(r"[CHDTON]+|C[HD][CHDTONFSP]*[IB]?|K(O[HD]|S?CN)|COS|OCS|BCN|BNC|[HD]OF|NOF|[HD]S?CN")
_SLIP = re.compile("SI|TI|NI|CU|PB|SN|BI|NB|PT|PU|IN|SB")  # as in SIO2: these pairs of elements make no compound


def read_atoms(name: Any) -> Atoms:
    """The atoms that a name stands for. Raises InputError for one that is not known, or has two readings."""
    if not isinstance(name, str) or not 0 < len(name.strip()) <= 100:
        raise InputError(f"material must be {_EXAMPLES}, not {str(name)[:100]!r}")
    try:
        text = _spelt_out(" ".join(_SUBSCRIPT.sub(r"\g<0>.0", name).translate(_PLAIN).split()))
        _refuse_ions(text)
        _refuse_shorthand(text)
        atoms = _alloy(text) or _equal_parts(_bracketed(text))
        if not sum(atoms.values()) > 0:
            raise _unknown("has no atoms")
    except InputError as cause:
        raise InputError(f"material {name.strip()!r} {cause}") from None
    return {atom: count for atom, count in atoms.items() if count > 0}


def _spelt_out(text: str) -> str:
    """With formulas in place of words and abbreviations, and of isotopes in superscript."""

    def formula(found: re.Match[str]) -> str:
        word = found[0]
        if word in UNSETTLED:
            raise _unsettled(word)
        symbols = re.findall(_SYMBOL, word)  # TiN is a formula, and not tin
        is_formula = "".join(symbols) == word and set(symbols) <= _ELEMENTS.keys() and not word.isupper()
        return ABBREVIATIONS.get(word) or (word if is_formula else _NAMES.get(word.lower(), word))

    if text in UNSETTLED:
        raise _unsettled(text)
    text = ABBREVIATIONS.get(text) or _NAMES.get(text.lower() if " " in text else "", text)
    text = re.sub("[a-zA-Z]+", formula, text)
    text = re.sub(r"^p(?=[-\dB⁰¹²³⁴⁵⁶⁷⁸⁹])", "H[1]-", text).replace("]--", "]-")  # the proton of p-11B
    return re.sub(f"([⁰¹²³⁴⁵⁶⁷⁸⁹]+)({_SYMBOL})", lambda found: f"{found[2]}[{found[1].translate(_SUPERSCRIPTS)}]", text)


def _refuse_ions(text: str) -> None:
    """A spectroscopist's ion, such as He II or Fe25+, is a material and a charge."""
    if re.search(r"[+⁺]", text):
        raise InputError("is not understood: give the element as material, and an ion's charge as charge")
    if re.search(r"\([IVX]+\)(?![\d.])", text):
        raise InputError("has an oxidation state: give the element or the formula without it, and a charge as charge")
    for symbol in (each for length in (2, 1) if (each := text.lstrip("[")[:length]) in _ELEMENTS):
        found = re.fullmatch(rf"\[?{symbol}(?:([IVXL]+)|[ _-]([IVXL]+|[ivxl]+))\]?", text)
        if found and text not in _IODIDES and not (text.endswith("-V") and symbol not in _GASES):
            digits = [{"I": 1, "V": 5, "X": 10, "L": 50}[each] for each in (found[1] or found[2]).upper()]
            charge = sum(-a if a < b else a for a, b in zip(digits, [*digits[1:], 0], strict=True)) - 1
            if charge <= _ELEMENTS[symbol].number and not (text.capitalize() in _ELEMENTS and text.isupper()):
                ion = f"give material {symbol}" + (f" and charge {charge}" if charge else "")
                counted = "".join(f"{each}1" for each in (symbol, *(found[1] or found[2]).upper()))
                other = f"; for a compound, write {counted}" if not set("XL") & set(counted[len(symbol) :]) else ""
                raise InputError(f"could be spectroscopic notation for {_ELEMENTS[symbol].name}: {ion}{other}")


def _refuse_shorthand(text: str) -> None:
    """Doped materials and alloys whose short names also spell a formula, of a far different composition."""
    doped = re.fullmatch(r"(C[HD])([A-Z][a-z])", text) or re.fullmatch(rf"([A-Z]\w*)\(({_SYMBOL})\)", text)
    if doped and doped[2] in _ELEMENTS:
        host, dopant = doped.groups()
        raise InputError(
            f"could be {host} doped with {dopant}: give the amount, as in {host}-2at%{dopant}, "
            f"or write {host}{dopant}1 for the compound"
        )
    # U6Nb and AlSi10Mg are named by weight, but the counts of Nb3Sn and LaNi5 are too small to be taken for that.
    percent = r"([6-9]|[1-4]\d|[1-9]\d?\.[1-9])"
    alloy = re.fullmatch(rf"({_SYMBOL}){percent}({_SYMBOL})", text)
    european = re.fullmatch(rf"(Al|Cu|Mg|Ti)({_SYMBOL}){percent}(?:{_SYMBOL}\d?)*", text)
    if found := alloy or european:
        base, number, solute = found.group(1, 2, 3) if alloy else found.group(1, 3, 2)
        are_metals = all(each in _ELEMENTS and each not in _INTERSTITIALS for each in (base, solute))
        if are_metals and not _is_isotope(base, number) and not _is_isotope(solute, number):
            counted = re.sub(r"([A-Z][a-z]?+)(?!\d)", r"\g<1>1", text)
            raise InputError(f"could be an alloy by weight, as in {base}-{number}wt%{solute}, or the formula {counted}")


def _bracketed(text: str) -> str:
    """With round brackets for each group of atoms, such as a hydrate's water: CuSO4·5H2O is CuSO4(H2O)5."""
    text = re.sub(r"\[([A-Z][^\[\]]*)\]", r"(\1)", re.sub(r"^\((.+)\)n$", r"\1", text))  # a complex, and a polymer
    # A full stop often stands for the raised dot, and must not become the decimal point of the count before it.
    text = re.sub(rf"^((?:[^A-Z·]*[A-Z]){{2}}[^.·]*?)\.(?=(?:{_AMOUNT})?[HD]2(?:\.0)?O$)", r"\1·", text)
    if re.search(r"^[^·]*O[1-9]?\.[1-9]\d?[A-Z][^·]*O\d?$", text):
        raise InputError("could hold a decimal count, or a dot between two compounds: write that as · or *")
    parts = [re.fullmatch(rf" ?({_AMOUNT})?([A-Z(]\S*) ?", part) for part in text.split("·")]
    if len(parts) == 1 or not all(parts):
        return text
    if (first := re.match(rf"(\d+)({_SYMBOL})", text)) and _is_isotope(first[2], first[1]):
        raise _count_or_isotope(first[2], first[1], first[2])
    return "".join(f"({part[2]}){part[1] or ''}" for part in parts if part)


def _alloy(text: str) -> Atoms | None:
    """The atoms of a name such as Ti-6Al-4V or CH-2at%Ge. Percentages are by weight unless they say otherwise."""
    base, *parts = re.sub(r"[ .](?=%)|(?<=%) | (?=[wa]t)", "", text).split("-")
    solutes = [found for part in parts if (found := re.fullmatch(f"({_AMOUNT})(wt%|at%|%)?({_SYMBOL})", part))]
    bases = {found[2] for found in solutes}
    if not solutes or (bases == {None} and _are_isotopes(base, solutes)):
        return None
    if len(solutes) < len(parts) or len(bases) > 1 or "%" in bases:
        raise InputError("needs a percentage of one kind for each addition, as in Mg-9wt%Li or Mg-9at%Li")
    shares = [(_formula(found[3]), float(found[1])) for found in solutes]
    rest = 100 - sum(percent for _, percent in shares)
    if rest <= 0:
        raise InputError(f"leaves no {base}: its percentages add up to 100 or more")
    atoms: Any = Counter()
    for part, percent in [(_formula(base), rest), *shares]:
        whole = sum(count * (1 if "at%" in bases else atom.mass) for atom, count in part.items())
        atoms.update({atom: percent * count / (whole or 1) for atom, count in part.items()})
    return dict(atoms)


def _are_isotopes(base: str, solutes: list[re.Match[str]]) -> bool:
    """Whether bare numbers are mass numbers, as in D-3He, and not an alloy's percentages."""
    if base not in _ELEMENTS or base in (*_GASES, "C") or any(found[3] in _GASES for found in solutes):
        return True
    number, _, symbol = solutes[0].groups()
    if float(number) >= 100:
        return True
    isotopes = [f"{found[3]}[{found[1]}]" for found in solutes if _is_isotope(found[3], found[1])]
    if len(isotopes) == len(solutes) or _is_isotope(base, number):
        isotope = f"{base}-{'-'.join(isotopes)}" if isotopes else f"{base}[{number}]{symbol}"
        raise InputError(
            f"could be an alloy or hold an isotope: write {base}-{number}wt%{symbol} or {base}-{number}at%{symbol} "
            f"for the first, and {isotope} for the second"
        )
    return False


def _equal_parts(text: str) -> Atoms:
    """The atoms of formulas that hyphens join, as in D-He3. A hyphen may also lead to a mass number, as in U-235."""

    def isotope(found: re.Match[str]) -> str:
        symbol, number, following = found[1], found[2], found[3] or ""
        is_its_own = not following or (_is_isotope(symbol, number) and not _is_isotope(following, number))
        return f"{symbol}[{number}]" if is_its_own else found[0]

    atoms: Any = Counter()
    for part in re.sub(rf"(?<![^-])({_SYMBOL})-(\d+)(?=$|-|({_SYMBOL}))", isotope, text).split("-"):
        atoms.update(_formula(part))
    return dict(atoms)


def _formula(text: str) -> Atoms:
    if text in _ELEMENTS:
        return {_ELEMENTS[text]: 1.0}  # without building the grammar of formulas, which is slow
    _refuse_capitals(text)
    text = _with_mass_numbers(text)
    if not re.fullmatch(r"[A-Z(][A-Za-z0-9.()\[\]]*", text) or re.search(r"[A-Za-z)]0\d", text):
        raise _unknown("is not understood")

    from pyparsing import ParseBaseException

    try:
        return dict(periodictable.formula(text).atoms)
    except (ValueError, KeyError, TypeError, ParseBaseException):
        raise _unknown("has an element or isotope that is not known (letter case matters)") from None


def _refuse_capitals(text: str) -> None:
    """Letters that spell a formula, but are likelier a slip of case or an abbreviation."""
    slip = _SLIP.search(text) if text.isupper() and text not in ("BI3", "NI3") else None
    symbol = (slip[0] if slip and len(text) > 3 else text).capitalize()
    if symbol in _ELEMENTS and text not in ("CO", "NO", "HF", "CD"):
        cause = f"is not a symbol as written ({_ELEMENTS[symbol].name} is {symbol})"
    elif slip or (re.fullmatch("[A-Z]{3,}", text) and not _IN_CAPITALS.fullmatch(text)):
        cause = "could be an abbreviation, or have letters in the wrong case"
    else:
        return
    if not set(re.findall("[A-Z]", text.upper())) <= {*_ELEMENTS, "D", "T"}:
        raise _unknown(cause)
    counted = re.sub(r"([A-Z])(?!\d)", r"\g<1>1", text.upper())
    raise InputError(f"{cause}; for the atoms of those letters, write {counted}")


def _with_mass_numbers(text: str) -> str:
    """With brackets round each number that is a mass number, and not a count."""
    if found := re.fullmatch(rf"(\d+)({_SYMBOL})", text):
        return f"{found[2]}[{found[1]}]"
    if (found := re.fullmatch(rf"({_SYMBOL})(\d+)", text)) and int(found[2]) > 2:  # H2 is a molecule, He3 an isotope
        return f"{found[1]}[{found[2]}]"
    if re.match(r"\d+(?!\d|H[^e])", text):  # 6LiD and 12C16O, but 2H2O may be two molecules
        return re.sub(rf"(\d+)({_SYMBOL})", lambda n: f"{n[2]}[{n[1]}]" if _is_isotope(n[2], n[1]) else n[0], text)
    if (found := re.fullmatch(rf"({_SYMBOL})(\d+)({_SYMBOL})", text)) and found[3] != "H":
        first, number, second = found.groups()
        if _is_isotope(second, number) and first in ("H", "D", "T"):  # a fusion fuel, such as D3He
            return f"{first}{second}[{number}]"
        if _is_isotope(second, number) and not _is_isotope(first, number):
            raise _count_or_isotope(first, number, second)
    in_percent = sum(map(float, re.findall(_AMOUNT, text))) == 100  # as in Ni60Nb40

    def suffix(found: re.Match[str]) -> str:
        symbol, number = found.groups()
        is_chain = found[0] == "C14" and re.search("[HDF]", text)
        if symbol == "H" or in_percent or is_chain or not _is_isotope(symbol, number):
            return found[0]
        if int(number) < 100:
            raise _count_or_isotope(symbol, number, symbol)
        return f"{symbol}[{number}]"

    return re.sub(rf"({_SYMBOL})(\d+)(?![\d.])", suffix, text)


def _is_isotope(symbol: str, number: str) -> bool:
    """Whether this nuclide is one that people name: natural, familiar, or too heavy for its number to be a count."""
    element = _ELEMENTS.get(symbol)
    if not (element and number.isdigit() and int(number) in element.isotopes):
        return False
    return bool(element[int(number)].abundance) or int(number) > 100 or symbol + number in {"H3", *_RADIOACTIVE}


def _count_or_isotope(counted: str, number: str, isotope: str) -> InputError:
    return InputError(
        f"could hold {number} atoms of {counted} or an isotope of {isotope}: "
        f"write {counted}{number}.0 for the first, and {isotope}[{number}] for the second"
    )


def _unsettled(name: str) -> InputError:
    return InputError(f"could be {UNSETTLED[name]}, or the atoms of those letters: write a formula with counts")


def _unknown(cause: str) -> InputError:
    return InputError(f"{cause}: write {_EXAMPLES}")
