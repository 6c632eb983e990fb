"""Says what to install when Qt cannot open a window. Left alone, Qt would abort."""

import ctypes
import os
import re
import sys
from pathlib import Path

_NO_DISPLAY = (
    "There is no display to open the window on. Run wearmap gui on a desktop or over ssh -X, or "
    "install xvfb and run it under xvfb-run. wearmap gui PATH --screenshot FILE and "
    "wearmap discover need no display."
)
_PACKAGES = {
    "libxcb-cursor": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape": ("libxcb-shape0", "libxcb"),
    "libxkbcommon-x11": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxkbcommon": ("libxkbcommon0", "libxkbcommon"),
    "libEGL": ("libegl1", "libglvnd-egl"),
    "libGL": ("libgl1", "libglvnd-glx"),
    "libfontconfig": ("libfontconfig1", "fontconfig"),
    "libdbus-1": ("libdbus-1-3", "dbus-libs"),
    "libglib-2.0": ("libglib2.0-0", "glib2"),
}


def lacks_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform == "linux" and not any(map(os.environ.get, names))


def advice_on_loading(error: Exception) -> str:
    """What to do about a library that cannot be loaded."""
    missing = re.search(r"(lib[\w.+-]+?)\.so[\d.]*(?=: cannot open)", str(error))
    if missing is None:
        return f"Qt cannot be loaded ({error}). Install it with: pip install PySide6-Essentials"
    if missing[1] not in _PACKAGES:
        return f"The window needs {missing[0]}. Install the system package that holds it."
    debian, fedora = _PACKAGES[missing[1]]
    return (
        f"The window needs {missing[0]}. Install it with: sudo apt install {debian} "
        f"(Debian, Ubuntu) or sudo dnf install {fedora} (Fedora)."
    )


def why_no_window(plugins: Path, qt_message: str) -> str:
    """The cause and the remedy, once Qt has failed to start any of the `plugins` in its folder."""
    if lacks_display():
        return _NO_DISPLAY
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("xcb", ""):
        return f"Qt cannot open a window. Check QT_QPA_PLATFORM. {' '.join(qt_message.split())}"
    try:
        ctypes.CDLL(str(plugins / "platforms" / "libqxcb.so"))
    except OSError as error:
        return advice_on_loading(error)
    display = os.environ.get("DISPLAY")
    return (
        f"{_NO_DISPLAY} (DISPLAY is {display}, which does not answer.)" if display else _NO_DISPLAY
    )
