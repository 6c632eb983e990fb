"""The Signals panel: ribbons, channels, the overview strip, and the field for labels."""
