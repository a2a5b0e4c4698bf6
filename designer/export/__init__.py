"""Files out: networks and plans that load back identical, and tables of results."""
