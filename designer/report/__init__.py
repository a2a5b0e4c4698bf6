"""Results for people to read. Everything here is drawn from the JSON values that `--json` prints."""
