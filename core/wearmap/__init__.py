"""wearmap."""
