"""The desktop window. `state` holds all the logic, and the rest draws it with Qt."""

import os

# pyqtgraph would take PyQt where that is installed too, and two bindings cannot share a process.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
