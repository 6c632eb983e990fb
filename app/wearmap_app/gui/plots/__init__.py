"""The pyqtgraph parts that the signals, the overview, the days and the people are built from."""
