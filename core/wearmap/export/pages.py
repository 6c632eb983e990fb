"""The templates of the HTML pages, in which a user's text stays text."""

import jinja2


def page_environment(*packages: str) -> jinja2.Environment:
    """The templates of these packages, and `page.html`, which they extend."""
    loaders = [jinja2.PackageLoader(name) for name in (*packages, "wearmap.export")]
    return jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
