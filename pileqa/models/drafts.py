"""Files that wait for their uploader's word."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import Connection, delete, select, update

from pileqa.models.database import now
from pileqa.models.tables import drafts

_KEPT_FOR = timedelta(days=1)


@dataclass(frozen=True)
class Draft:
    id: int
    name: str
    options: str


def add(connection: Connection, owner: str, name: str, content: bytes) -> None:
    connection.execute(delete(drafts).where(drafts.c.created_at < now() - _KEPT_FOR))
    connection.execute(drafts.insert().values(owner=owner, name=name, content=content, options="{}", created_at=now()))


def of(connection: Connection, owner: str) -> list[Draft]:
    query = select(drafts.c.id, drafts.c.name, drafts.c.options).where(drafts.c.owner == owner).order_by(drafts.c.id)
    return [Draft(*row) for row in connection.execute(query)]


def content(connection: Connection, draft_id: int) -> bytes:
    return bytes(connection.execute(select(drafts.c.content).where(drafts.c.id == draft_id)).scalar() or b"")


def set_options(connection: Connection, draft_id: int, options: str) -> None:
    connection.execute(update(drafts).where(drafts.c.id == draft_id).values(options=options))


def remove(connection: Connection, draft_id: int) -> None:
    connection.execute(delete(drafts).where(drafts.c.id == draft_id))
