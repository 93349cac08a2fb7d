"""Reading and writing `pileqa.toml`."""

import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel, ValidationError

from pileqa.errors import InputError, Problem, refusal
from pileqa.messages import text
from pileqa.settings import Settings
from pileqa.settings.rules import Rules

FILE_NAME = "pileqa.toml"


def load(path: Path) -> Settings:
    try:
        values = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise refusal("site.settings_syntax", file=str(path), reason=str(error)) from None
    return validate(values, str(path))


def validate(values: Mapping[str, Any], file: str | None = None) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        raise InputError(*(_problem(detail, file) for detail in error.errors())) from None


def create(path: Path, settings: Settings) -> None:
    """Write the site's own values, then every threshold as a comment that shows its default."""
    own = settings.model_dump(mode="json", include={"timezone", "language", "project"})
    lines = [text("site.settings_heading").render(settings.language), tomlkit.dumps(own)]
    sections = Settings().model_dump(mode="json", exclude_none=True, exclude={*own, "reading"})
    for section, defaults in sorted(sections.items(), key=lambda item: item[0] in Rules.model_fields):
        plain = {name: value for name, value in defaults.items() if not isinstance(value, dict)}
        lines += [f"[{section}]", *(f"# {line}" for line in tomlkit.dumps(plain).splitlines()), ""]
    path.write_text("\n".join(lines), encoding="utf-8")


def save_columns(path: Path, columns: Mapping[str, str]) -> None:
    """Add header mappings, keeping the user's comments and layout."""
    document = tomlkit.parse(read_text(path))
    document.setdefault("reading", tomlkit.table(True)).setdefault("columns", tomlkit.table()).update(columns)
    draft = path.with_suffix(".new")
    draft.write_text(tomlkit.dumps(document), encoding="utf-8")
    draft.replace(path)


def read_text(path: Path) -> str:
    content = path.read_bytes()
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise refusal("site.settings_encoding", file=str(path)) from None


def _problem(detail: Mapping[str, Any], file: str | None) -> Problem:
    name = ".".join(map(str, detail["loc"]))
    if detail["type"] == "extra_forbidden":
        nearest = get_close_matches(name, setting_names(), n=1, cutoff=0)
        return Problem(text("site.unknown_setting", nearest=nearest), file, column=name)
    reason = detail["msg"].removeprefix("Value error, ")
    return Problem(text("site.bad_setting", reason=reason), file, column=name)


def setting_names(model: type[BaseModel] = Settings) -> list[str]:
    names = []
    for name, field in model.model_fields.items():
        if isinstance(field.default, BaseModel):
            names += [f"{name}.{inner}" for inner in setting_names(type(field.default))]
        else:
            names.append(name)
    return names
