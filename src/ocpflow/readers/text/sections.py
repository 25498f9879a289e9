"""Cutting a file into its tables, where runs were appended under headers of their own."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter

from ocpflow.readers.text.csvtable import HEADER_WITHIN, is_comment

_TWO_NUMBERS = re.compile(r'(?:^|[\s,;|"])[+-]?\.?\d[^\s,;|]{0,40}[\s,;|"]+[+-]?\.?\d')
_NO_DIGITS = str.maketrans("", "", "0123456789\n")


def split_tables(
    lines: Iterator[tuple[int, str]], is_header: Callable[[str], bool], headerless: bool
) -> Iterator[Iterator[tuple[int, str]]]:
    """Yield the lines of each table of a file. A header that follows rows begins the next, along with its titles.

    Where the columns have no names, a title of the first table that comes again does so too.
    """

    def numbered() -> Iterator[tuple[int, tuple[int, str]]]:
        table, has_begun, has_rows = 0, False, False
        titles: set[str] = set()  # without their digits, which may count the runs
        held: list[tuple[int, str]] = []
        for item in lines:
            text = item[1]
            is_row = bool(_TWO_NUMBERS.search(text)) and not is_comment(text)
            if not has_begun:
                has_begun = is_row if headerless else len(titles) > HEADER_WITHIN or is_header(text)
                if not (has_begun and is_row) and any(map(str.isalpha, text)):
                    titles.add(text.translate(_NO_DIGITS))
                has_rows = has_begun and is_row
                yield table, item
            elif len(held) < HEADER_WITHIN and (not is_row or (text[0] > "9" and text.translate(_NO_DIGITS) in titles)):
                held.append(item)
            else:
                if held and has_rows:
                    above = [line for _, line in held]
                    is_titled = headerless and any(line.translate(_NO_DIGITS) in titles for line in above)
                    table += is_titled or any(map(is_header, above))
                yield from ((table, each) for each in (*held, item))
                held, has_rows = [], True
        # A run that was killed before its first row leaves only its header.
        if not (has_rows and any(is_header(line) for _, line in held)):
            yield from ((table, each) for each in held)

    return (map(itemgetter(1), group) for _, group in groupby(numbered(), itemgetter(0)))
