"""What the window shows and does, without Qt. Widgets subscribe to it and draw."""
