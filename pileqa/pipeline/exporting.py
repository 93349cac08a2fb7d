"""What has been stored, back out: records, the history of uploads, and original files."""

from collections.abc import Iterator, Sequence

from pileqa.errors import refusal
from pileqa.ingest import writing
from pileqa.ingest.kinds import KINDS
from pileqa.models import evidence, uploads
from pileqa.pipeline.site import Site


def stored_rows(site: Site, name: str) -> Iterator[Sequence[writing.Cell]]:
    """The header, then the current records in their natural order."""
    kind = KINDS[name]
    with site.database.reading() as connection:
        portions = (kind.in_order(frame) for frame in evidence.in_portions(connection, name))
        yield from writing.export(kind, portions, site.settings.zone)


def history(site: Site) -> list[uploads.Upload]:
    with site.database.reading() as connection:
        return list(uploads.every(connection).values())


def original(site: Site, upload_id: int) -> tuple[uploads.Upload, bytes]:
    with site.database.reading() as connection:
        if (upload := uploads.find(connection, upload_id)) is None:
            raise refusal("site.no_such_upload", value=upload_id)
        return upload, uploads.original(connection, upload.sha256)
