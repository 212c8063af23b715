"""Parses TOML, and explains a syntax error in the words of someone who typed the file."""

import re
import tomllib
from typing import Any

from jetstick.errors import InputError

_CAUSES = {
    r"^[^\"#]*[\u00a0\u2009\u200b\u202f]": "it has a non-breaking or invisible space; type the line again",
    r"^[^\"#]*[“”„‘’]": 'it has curly quotation marks; use straight ones (")',
    r"^[^\"#]*[−–]": "it has a dash for a minus sign; use -",
    r"=\s*[-+]?[\d.]+[, ']\d": "write a number with a decimal point and no separators, such as 7.5 or 60000",
    r"=\s*[-+]?(\.\d|\d+\.(?!\d))": "a decimal point needs a digit on each side, such as 0.5",
    r"=\s*[-+]?\d[\d.]*\s*(?![eE][-+]?\d)[A-Za-z°%]": "leave the unit out; the key's name gives it",
    r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\s*(#|$)": "write true or false, in small letters",
    r"=\s*(?!true\b|false\b)[^\W\d]": 'put text in straight quotation marks (")',
    r"=\s*(#|$)": "the value is missing",
    r"=\s*\"[^\"]*\\": r"in text, write a backslash twice (\\)",
    r"^\s*[\w-]+\s*:": "write = between a key and its value",
    r"^\s*(;|//)": "a comment begins with #",
    r"^\s*\w+( \w+)+\s*=": "join the words of a key with _",
}


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """The tables in `text`. `source` names it in messages."""
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{source}: not valid TOML: brackets are nested too deeply") from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", str(error), re.DOTALL)
        if not found:
            raise InputError(f"{source}: not valid TOML: {error}") from None
    number = int(found[2] or text.rstrip().count("\n") + 1)
    line = text.split("\n")[number - 1][:200]
    if "twice" in found[1] or "overwrite" in found[1]:
        cause = "this is given twice; keep one"
    else:
        cause = next((cause for sign, cause in _CAUSES.items() if re.search(sign, line)), found[1])
    raise InputError(f"{source}, line {number}: {line.strip()[:60]!r} is not valid TOML: {cause}")
