"""Current evidence as the plain records that the engineering takes."""

from collections import defaultdict
from dataclasses import fields
from typing import Any, TypeVar

from sqlalchemy import Connection, select

from pileqa.models.evidence_tables import EVIDENCE, subject_of
from pileqa.records import Layer, PassRecord, Pile

T = TypeVar("T")
_COLUMN_OF = {"number": "pass"}


def by_subject(connection: Connection, kind: str, record: type[T], *order: str) -> dict[str, list[T]]:
    """Each subject's rows as `record`, a dataclass whose fields are named after columns."""
    found, names = defaultdict(list), [field.name for field in fields(record)]  # type: ignore[arg-type]
    for subject, *values in _rows(connection, kind, record, order):
        found[subject].append(record(**dict(zip(names, values, strict=True))))
    return dict(found)


def _rows(connection: Connection, kind: str, record: Any, order: tuple[str, ...]) -> Any:
    table = EVIDENCE[kind]
    columns = [table.c[_COLUMN_OF.get(field.name, field.name)] for field in fields(record)]
    query = select(subject_of(table).label("subject"), *columns).where(table.c.is_current)
    return connection.execute(query.order_by(*(table.c[name] for name in order), table.c.id))


def piles(connection: Connection) -> dict[str, Pile]:
    register = {}
    for subject, *values in _rows(connection, "piles", Pile, ()):
        depths = values[_DEPTHS]
        values[_DEPTHS] = tuple(map(float, depths.split(";"))) if depths else ()
        register[subject] = Pile(*values)
    return register


_DEPTHS = [field.name for field in fields(Pile)].index("shaft_grouting_depths_m")


def piles_without_borehole(connection: Connection) -> list[str]:
    table = EVIDENCE["piles"]
    query = select(subject_of(table)).where(table.c.is_current, table.c.borehole.is_(None))
    return list(connection.execute(query.order_by(table.c.id)).scalars())


def layers(connection: Connection) -> dict[str, list[Layer]]:
    return by_subject(connection, "layers", Layer, "bottom_m")


def pass_records(connection: Connection) -> dict[str, list[PassRecord]]:
    return by_subject(connection, "grouting-record", PassRecord, "pass")
