"""Hold the numbers in a chapter's prose to what its code computes."""

from decimal import Decimal

from newtonkit.checks.verdict import CheckFailed


def stated(text: str, value: float) -> None:
    """Raise unless `value` rounds to `text`, as in `stated("1.24", x[0])`."""
    number = Decimal(text.replace(",", "").replace("−", "-"))
    last_place = 10.0 ** int(number.as_tuple().exponent)
    if not abs(value - float(number)) <= last_place / 2:
        raise CheckFailed(f"The text states {text}, but the value is {value:.6g}.")
