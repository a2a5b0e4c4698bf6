"""The jobs that the commands and the Python functions both build. A job checks, runs and stores.

A job takes what its caller was given: a name in place of a plan, and None in place of a default. Its
`run` takes a `Workspace`, which finds the names and stores the result, or for Python does neither.
"""
