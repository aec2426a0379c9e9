"""Filling templates. Every value is escaped for the format it lands in."""

import base64
import io
import re
from functools import cache
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def render(template: str, **values: Any) -> str:
    text = _environment().get_template(template).render(**values)
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def embedded(figure: "Figure") -> str:
    """The figure as an image address that needs no other file."""
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=130)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("pyactuar.reports"),
        autoescape=select_autoescape(["html", "xml"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["cell"] = _markdown_cell
    environment.filters["size"] = lambda value: "" if value is None else f"{value:.2g}"
    environment.filters["count"] = "{:,}".format
    return environment


def _markdown_cell(text: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|&#!~])", r"\\\1", str(text)).replace("\n", "<br>")
