"""Numbers as spreadsheets write them: either decimal mark, and digits in groups."""

import math
import re

_MARK_NAMES = {".": "point", ",": "comma"}
_SPACES = " '’\u00a0\u2009\u202f"
_PLAIN = re.compile(r"[+-]?(?=[.,]?[0-9])[0-9]*(?:([.,])[0-9]*)?(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(rf"[+-]?[1-9][0-9]{{0,2}}([.,{_SPACES}])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:([.,])[0-9]*)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


class NumberReader:
    """Reads the numbers of one file, which all use one decimal mark.

    `mark` is empty until a number shows which. Until then, 1,234 and 1.234 can be read two ways, and
    are refused unless their mark is the `presumed` one.
    """

    def __init__(self, presumed: str = "") -> None:
        self.mark = ""
        self.presumed = presumed

    def learn(self, text: str) -> None:
        """Takes the decimal mark from `text`, if it is the first number to show one."""
        text = _tidy(text)
        if not self.mark and not _EITHER_WAY.fullmatch(text) and (found := _without_groups(text)):
            self.mark = found[1]

    def read(self, text: str) -> float:
        """The finite value of `text`. Raises ValueError with the cause."""
        text = _tidy(text)
        if (either := _EITHER_WAY.fullmatch(text)) and either[1] != (self.mark or self.presumed):
            whole, fraction = text.split(either[1])
            raise ValueError(
                f"{text} is ambiguous; write {whole}{fraction} if the {_MARK_NAMES[either[1]]} separates"
                f" thousands, or {whole}{self.mark or either[1]}{fraction}0 if it marks decimals"
            )
        found = _without_groups(text)
        if found is None:
            finite = "finite " if text.lstrip("+-").lower() in ("nan", "inf", "infinity", "∞") else ""
            raise ValueError(f"{text[:40]!r} is not a {finite}number")
        digits, mark = found
        self.mark = self.mark or mark
        if mark and mark != self.mark:
            raise ValueError(
                f"{text} goes with a decimal {_MARK_NAMES[mark]}, and other numbers here have a decimal"
                f" {_MARK_NAMES[self.mark]}; use one of the two throughout"
            )
        value = float(digits.replace(",", "."))
        if not math.isfinite(value):
            raise ValueError(f"{text[:40]!r} is not a finite number")
        return value


def is_number(text: str) -> bool:
    """Whether `text` is a number with either decimal mark."""
    return _without_groups(_tidy(text)) is not None


def _tidy(text: str) -> str:
    return text.strip().replace("−", "-").replace("–", "-")


def _without_groups(text: str) -> tuple[str, str] | None:
    """The number without its thousands separators, and the decimal mark that it implies, if any."""
    if plain := _PLAIN.fullmatch(text):
        return text, plain[1] or ""
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != grouped[2]:
        return text.replace(grouped[1], ""), grouped[2] or {",": ".", ".": ","}.get(grouped[1], "")
    return None
