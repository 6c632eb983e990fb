"""The parts of `wearmap stream`: its input, its pace, its output and its checkpoints."""
