"""A module per section of the report, found automatically.

Each has `PLACE`, a number that orders the sections, and `section(source)`, which returns a
`Section`, or None where its subject has no data. A module without `PLACE` is part of another.

A section is made of the blocks in `report/blocks.py`, and reads through `source.rows`. Keep banks
in columns called `bank`, `lender` or `borrower`, which are named or numbered for you. If
`source.anonymous` is true, leave out levels that identify a bank, and text from users' files.
"""
