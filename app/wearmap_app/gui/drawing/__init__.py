"""QPainter code for what pyqtgraph has no fast item for: the map, the graph and the tables."""
