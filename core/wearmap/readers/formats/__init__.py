"""One module per format. Each defines what `wearmap.readers.dispatch.Format` describes."""
