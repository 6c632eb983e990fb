"""Steps 2 to 7 of the method, each in a module that can be used alone."""
