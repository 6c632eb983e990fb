"""Results as tables, graphs, figures and a report. Users' text stays text in all of them."""
