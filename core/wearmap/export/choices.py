"""The choices of what to write. The commands check them before they import anything heavy."""

from wearmap.errors import SettingError


def check_choices(lines: str | None, figures: str | None = None) -> None:
    """Refuse a wrong word for either of these arguments of `write_discovery`."""
    if lines not in (None, "samples", "rows"):
        raise SettingError(f"labels must be samples or rows, not {lines!r}.")
    if figures not in (None, "pdf", "svg", "png"):
        raise SettingError(f"figures must be pdf, svg or png, not {figures!r}.")
