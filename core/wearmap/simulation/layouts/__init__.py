"""One module per format, each a `wearmap.simulation.writing.Layout`."""
