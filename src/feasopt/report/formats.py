"""The formats that each table comes in. The rules import this, so it loads no library."""

LONG = ("statistics", "ledger", "parameters", "outside")  # longer than a page
PLAIN = ("table_tests", "controls")  # their CSV holds plain numbers, and comes with the verdicts


def table_kinds(name: str) -> tuple[str, ...]:
    return (
        ("csv", "md") if name in LONG else ("tex", "md") if name in PLAIN else ("tex", "csv", "md")
    )
