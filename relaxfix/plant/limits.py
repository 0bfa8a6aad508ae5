"""The largest instance that is accepted, so that a wrong size fails before it allocates."""

from relaxfix.errors import InputError

MAX_ITEMS = 100_000
MAX_PERIODS = 10_000
MAX_RESOURCES = 5_000
MAX_TABLE = 20_000_000  # cells in any one table


def check_size(place: str, items: int, periods: int, resources: int) -> None:
    for what, count, limit in (
        ("items", items, MAX_ITEMS),
        ("periods", periods, MAX_PERIODS),
        ("resources", resources, MAX_RESOURCES),
        ("items × periods", items * periods, MAX_TABLE),
        ("items × resources", items * resources, MAX_TABLE),
        ("resources × periods", resources * periods, MAX_TABLE),
    ):
        if count > limit:
            raise InputError(f"{place}: {count:,} {what} is above the limit of {limit:,}")
