"""A backup is one SQLite file that holds the whole database and the settings, whichever database the site uses."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import tomlkit

from pileqa.errors import refusal
from pileqa.models import copying
from pileqa.models.database import Database
from pileqa.pipeline.files import appearing_whole
from pileqa.settings import file as settings_file


def write(folder: Path, database: Database, path: Path | None = None, *, label: str = "backup") -> Path:
    """`path` may name a file or a folder; the default is the site's own `backups`."""
    if path is None or path.is_dir():
        path = (path or folder / "backups") / f"{label}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}Z.db"
    if path.exists():
        raise refusal("site.backup_exists", file=str(path))
    settings = tomlkit.parse(settings_file.read_text(folder / settings_file.FILE_NAME))
    # Where the database lives belongs to the machine, and its URL may hold a password.
    settings.pop("database_url", None)
    with appearing_whole(path) as draft:
        copying.snapshot(database, draft)
        with closing(sqlite3.connect(draft, isolation_level=None)) as copy:
            copy.execute("PRAGMA journal_mode = DELETE")
            copy.execute("CREATE TABLE backup_settings (toml TEXT)")
            copy.execute("INSERT INTO backup_settings VALUES (?)", (tomlkit.dumps(settings),))
    return path
