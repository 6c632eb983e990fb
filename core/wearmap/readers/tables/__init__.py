"""Tables as people save them: their cells, header, times and the role of each column."""
