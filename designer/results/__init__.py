"""What the commands find."""
