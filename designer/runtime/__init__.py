"""How long jobs run: compiled, on threads, from seeds, and telling of their progress."""
