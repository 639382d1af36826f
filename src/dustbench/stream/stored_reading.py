"""How the command reads its input, as JSON in a stream's file."""

from typing import Any

from dustbench.files.roles import Choice, Roles
from dustbench.files.rows import Reading
from dustbench.stream.layout import is_count, require


def stored_reading(reading: Reading) -> dict[str, Any]:
    """Its keys in the record of the input. That of the decimal mark may be absent."""
    roles = reading.roles._asdict() if reading.roles else None
    fields = reading._asdict() | {"choice": reading.choice._asdict(), "roles": roles}
    return {"decimal": fields.pop("decimal"), "reading": fields}


def restored_reading(record: dict[str, Any]) -> Reading:
    stored = record["reading"] | {"decimal": record.get("decimal")}
    require(set(stored) == set(Reading._fields), "reading")
    choice = Choice(**stored["choice"])
    roles = None if stored["roles"] is None else Roles(**stored["roles"])
    reading = Reading(**stored)._replace(choice=choice, roles=roles)
    require(are_texts(choice.columns) and isinstance(choice.time, str | None), "reading")
    require(isinstance(reading.header, str | None), "reading")
    require(isinstance(reading.first_time, str), "reading")
    require(reading.decimal in (None, ".", ","), "reading")
    require(reading.date_order in (None, "dmy", "mdy"), "reading")
    require(reading.drops_from is None or is_count(reading.drops_from), "reading")
    if roles:
        require(are_texts([roles.delimiter]) and len(roles.delimiter) == 1, "columns")
        require(roles.delimiter not in '"\r\n' and are_texts(roles.names), "columns")
        require(isinstance(roles.series, list) and roles.series, "columns")
        places = roles.series if roles.time is None else [*roles.series, roles.time]
        require(all(is_count(place, most=len(roles.names) - 1) for place in places), "columns")
    return reading


def are_texts(values: Any) -> bool:
    return isinstance(values, list) and all(isinstance(value, str) for value in values)
