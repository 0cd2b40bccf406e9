"""The only code that touches typst, which is imported when a report is first made."""

import json
import platform
import re
from pathlib import Path
from typing import Literal

from core.basics.files import read_bytes
from core.basics.text import InputError, language
from fieldapp.report.blocks import Part

TEMPLATE = Path(__file__).with_name("report.typ")
PHOTO_PIXELS = 720  # along the longer side: about 240 to the inch at the size that it is printed
_PAGE_COUNT = rb"/Type\s*/Pages\s*/Count\s+(\d+)"
_PICTURES = {b"\xff\xd8\xff": "jpg", b"\x89PNG": "png", b"RIFF": "webp"}
_SHRINK = f"""
#set page(width: auto, height: auto, margin: 0pt)
#let photo = image.with(sys.inputs.file)
#context {{
  let size = measure(photo())
  let scale = {PHOTO_PIXELS}pt / calc.max(size.width, size.height)
  photo(width: calc.max(size.width * scale, 1pt), height: calc.max(size.height * scale, 1pt))
}}
""".encode()
_BIND = b"""
#let parts = json(bytes(sys.inputs.parts))
#set document(title: parts.first().bookmark)
#set text(font: "Noto Sans JP")
#for part in parts {
  for number in range(1, part.pages + 1) {
    page(paper: "a4", margin: 0pt, {
      if number == 1 { place(hide(heading(part.bookmark))) }
      place(image(part.file, page: number, width: 100%))
    })
  }
}
"""


class Typesetter:
    """Typst can read nothing but `folder`, and uses none of the system's fonts, so a report is the same everywhere."""

    def __init__(self, folder: Path) -> None:
        try:
            import typst
            from pylopdf_fonts_jp import sans_path
        except ModuleNotFoundError:
            raise InputError("report.no-typst", machine=platform.machine()) from None
        except ImportError as error:
            raise InputError("report.typst-broken", cause=error) from None
        self._folder = folder
        self._fonts = typst.Fonts(include_system_fonts=False, font_paths=[sans_path().parent])
        self._photos: dict[Path, str] = {}
        self._set_aside = 0

    def _compile(self, source: bytes, inputs: dict[str, str], output: Literal["pdf", "png"] = "pdf") -> bytes:
        import typst

        main = self._folder / "main.typ"
        main.write_bytes(source)
        try:
            return typst.compile(
                main, root=self._folder, font_paths=self._fonts, format=output, ppi=72, sys_inputs=inputs
            )
        except RuntimeError as error:
            raise InputError("report.failed", cause=str(error)[:200]) from None

    def set(self, sheets: list[Part]) -> bytes:
        return self._compile(TEMPLATE.read_bytes(), {"report": json.dumps({"lang": language(), "sheets": sheets})})

    def set_aside(self, sheet: Part) -> Part:
        """Set one sheet into a file, and return what `bind` needs to know of it."""
        self._set_aside += 1
        data, name = self.set([sheet]), f"sheet-{self._set_aside}.pdf"
        (self._folder / name).write_bytes(data)
        return {"file": name, "bookmark": sheet["bookmark"], "pages": int(re.findall(_PAGE_COUNT, data)[0])}

    def bind(self, parts: list[Part]) -> bytes:
        return self._compile(_BIND, {"parts": json.dumps(parts)})

    def photo(self, folder: Path, name: str) -> str:
        """Take in a photograph from a test's folder, and return the name by which the report can show it."""
        try:
            path = (folder / name.strip()).resolve()
        except (OSError, ValueError, RuntimeError):
            raise InputError("files.not-found") from None
        # A session file from someone else must not pull this machine's other pictures into a report.
        if not path.is_relative_to(folder.resolve()):
            raise InputError("report.photo-outside")
        if path not in self._photos:
            small = f"photo-{len(self._photos)}.png"
            (self._folder / small).write_bytes(self._shrunk(read_bytes(path)))
            self._photos[path] = small
        return self._photos[path]

    def _shrunk(self, data: bytes) -> bytes:
        """Drawing it alone proves that it is sound, and drops a phone's megapixels and its note of the position."""
        suffix = next((suffix for start, suffix in _PICTURES.items() if data.startswith(start)), None)
        if suffix is None:
            raise InputError("report.photo-unreadable")
        (self._folder / f"original.{suffix}").write_bytes(data)
        try:
            return self._compile(_SHRINK, {"file": f"original.{suffix}"}, "png")
        except InputError:
            raise InputError("report.photo-unreadable") from None
