"""Starting a site."""

from pathlib import Path

import click

from pileqa.cli.console import Session, language_option, pass_session
from pileqa.messages import LANGUAGES, Language


@click.command()
@click.argument("folder", metavar="DIR", type=Path, default=".")
@click.option("--timezone", metavar="ZONE", help="Like Asia/Shanghai (default: this computer's).")
@click.option("--language", type=click.Choice(LANGUAGES), default="en", help="Of reports, alerts and messages.")
@click.option("--name", default="", help="The project's name, as reports print it.")
@pass_session
def init(session: Session, folder: Path, timezone: str | None, language: Language, name: str) -> None:
    """Start a site in a folder."""
    from pileqa.pipeline.site import Site
    from pileqa.settings import file, local_zone

    folder, session.language = session.folder / folder, language
    existed = (folder / file.FILE_NAME).exists()
    settings = file.validate({"timezone": timezone or local_zone(), "language": language, "project": {"name": name}})
    site = session.use(Site.create(folder, settings))
    session.tell("site_kept" if existed else "site_created", folder=folder, zone=site.settings.timezone)


@click.command()
@click.argument("folder", metavar="DIR", type=Path)
@language_option
@pass_session
def demo(session: Session, folder: Path, language: Language | None) -> None:
    """Build the demo site and run everything on it."""
    from pileqa import demo as demo_site
    from pileqa.cli import results

    folder = session.folder / folder
    session.use(demo_site.build(folder, language or "en"))
    results.show_site(session)
    results.write_reports(session, (), None, None, None, quiet=True)


COMMANDS = (init, demo)
