"""Charts and maps, for files of their own and for the page."""
