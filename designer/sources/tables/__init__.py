"""Tables as people save them: finding the cells, the header and the columns that matter."""
