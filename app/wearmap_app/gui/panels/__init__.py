"""The dockable panels, a module each."""
