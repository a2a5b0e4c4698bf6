"""Support for long jobs: compiled code, threads, random seeds and progress reports."""
