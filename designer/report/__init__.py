"""Results for people to read: in the terminal, as figures and as a page."""
