"""A module for each maker or file format. `wearmap.readers.registry` lists them."""
