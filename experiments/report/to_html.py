"""Blocks as one HTML page that loads nothing and runs nothing."""

import base64

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..page.document import Block
from ..text import terminal


def to_html(blocks: list[Block]) -> str:
    environment = Environment(
        loader=PackageLoader("ekm.experiments.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: terminal(value) if type(value) is str else value,
    )
    environment.filters["base64"] = lambda data: Markup(base64.b64encode(data).decode())
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template("report.html.jinja").render(blocks=blocks)
