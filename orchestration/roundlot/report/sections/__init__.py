"""A module per section of the report, found automatically.

Each has `PLACE`, a number that orders the sections, and `section(source)`, which returns a
`Section`, or None where its subject has no data. A module without `PLACE` is part of another.
"""
