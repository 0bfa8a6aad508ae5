"""Pages from templates. Users' names stay text."""

from typing import Any

import jinja2


def page(template: str, **values: Any) -> str:
    loader = jinja2.PackageLoader("relaxfix.reports")
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return pages.get_template(template).render(values)
