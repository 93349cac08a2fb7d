"""Fonts that travel with the package, so that Chinese prints on a machine that has none."""

from functools import cache
from pathlib import Path

import uharfbuzz

# The Chinese font sets it full-width, which tears kN·m apart.
_LEFT_TO_FALLBACK = "·"
# A space is set in the font of the character before it.
_SPACES = {0x20, 0xA0}
_ADDED_BY_LAYOUT = "•\N{EM SPACE}\N{NO-BREAK SPACE}"


def chinese_path() -> Path:
    from pylopdf_fonts_zh_cn import sans_path

    return Path(sans_path())


def fallback_path() -> Path:
    """For the European letters that the Chinese font lacks."""
    import matplotlib

    return Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")


def cut_to(characters: str) -> list[bytes]:
    """Fonts with only these characters. Left to WeasyPrint, the cutting takes seconds for each document."""
    wanted, fonts = {*map(ord, characters + _ADDED_BY_LAYOUT), *range(0x20, 0x7F)}, []
    for path in (chinese_path(), fallback_path()):
        face, has = _face(path)
        if found := (wanted & has) - ({ord(_LEFT_TO_FALLBACK)} if path == chinese_path() else set()):
            request = uharfbuzz.SubsetInput()
            request.unicode_set.update(found | _SPACES)
            request.layout_feature_tag_set.clear()
            fonts.append(bytes(uharfbuzz.subset(face, request).blob.data))
            wanted -= found
    return fonts


@cache
def _face(path: Path) -> tuple[uharfbuzz.Face, frozenset[int]]:
    face = uharfbuzz.Face(uharfbuzz.Blob.from_file_path(str(path)))
    return uharfbuzz.subset_preprocess(face), frozenset(face.unicodes)
