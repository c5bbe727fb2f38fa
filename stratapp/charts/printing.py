"""A chart as a file for a journal: one or two columns wide, in colour or grey, as SVG, PNG or PDF."""

import re
from dataclasses import dataclass
from html import escape
from typing import Any, Literal

from stratapp.charts import fonts, palette

Columns = Literal[1, 2]
# The usual widths of journals, and the pixels laid out in them, which give type of 6.5 and 8 points.
MILLIMETRES: dict[Columns, int] = {1: 85, 2: 180}
_PIXELS: dict[Columns, int] = {1: 480, 2: 820}
_MARGIN = 6
_PPI = 600
_MOST_PIXELS = 30_000_000  # of a PNG: a very tall chart gets fewer to the inch
_TEXT_FIELDS = ("label", "figure", "text", "title", "description")
_ROOT = re.compile(r'<svg [^>]*?width="([\d.]+)" height="([\d.]+)"[^>]*>')


@dataclass(frozen=True)
class Look:
    columns: Columns = 2
    grey: bool = False


USUAL = Look()


def _in_grey(part: Any) -> Any:
    if isinstance(part, dict):
        return {key: value if key in _TEXT_FIELDS else _in_grey(value) for key, value in part.items()}
    if isinstance(part, list):
        return list(map(_in_grey, part))
    return palette.IN_GREY.get(part, part) if isinstance(part, str) else part


@dataclass(frozen=True)
class Drawing:
    """The inside of an SVG, with its size in its own pixels and its width on paper."""

    content: str
    width: float
    height: float
    millimetres: int
    alt: str

    @classmethod
    def of(cls, spec: dict[str, Any], look: Look) -> "Drawing":
        import vl_convert

        pixels = _PIXELS[look.columns]
        params = [{"name": "room", "value": pixels - 2 * _MARGIN}, {"name": "printed", "value": True}]
        params += [param for param in spec["params"] if param["name"] not in ("room", "printed")]
        spec = spec | {"width": pixels, "background": "white", "padding": _MARGIN, "params": params}
        spec["config"] = spec["config"] | {"font": fonts.FAMILY}
        svg = vl_convert.vegalite_to_svg(_in_grey(spec) if look.grey else spec, allowed_base_urls=[])
        root = _ROOT.match(svg)
        assert root, "Vega gives every picture a size"
        return cls(svg[root.end() :], float(root[1]), float(root[2]), MILLIMETRES[look.columns], spec["description"])

    def _sized(self, width: float, unit: str) -> str:
        size = f'width="{width:.6g}{unit}" height="{width * self.height / self.width:.6g}{unit}"'
        root = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {self.width:g} {self.height:g}"'
        svg = f'{root} role="img" aria-label="{escape(self.alt)}" color="black">{self.content}'
        return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", svg)  # XML has no such characters

    def _for_renderer(self) -> str:
        """The renderer takes a unit of the picture as a point."""
        return fonts.with_fonts(self._sized(self.millimetres / 25.4 * 72, ""))

    def svg(self) -> bytes:
        return self._sized(self.millimetres, "mm").encode()

    def png(self, ppi: int = _PPI) -> bytes:
        import vl_convert

        square_inches = (self.millimetres / 25.4) ** 2 * self.height / self.width
        return vl_convert.svg_to_png(self._for_renderer(), ppi=min(ppi, int((_MOST_PIXELS / square_inches) ** 0.5)))

    def pdf(self) -> bytes:
        import vl_convert

        return vl_convert.svg_to_pdf(self._for_renderer())
