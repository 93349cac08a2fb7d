"""Engineers' decisions. A later one stands in place of an earlier, and both are kept."""

from typing import Any

from sqlalchemy import Connection, select

from pileqa.models.database import now
from pileqa.models.tables import decisions
from pileqa.records import Decision


def every(connection: Connection, key: tuple[str, str] | None = None) -> list[Decision]:
    """Oldest first; of one kind and subject if `key` is given."""
    query = select(decisions).order_by(decisions.c.id)
    if key:
        query = query.where(decisions.c.kind == key[0], decisions.c.subject == key[1])
    return [Decision(*row) for row in connection.execute(query)]


def add(connection: Connection, **values: Any) -> None:
    connection.execute(decisions.insert().values(decided_at=now(), **values))
