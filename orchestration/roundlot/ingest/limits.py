"""Sizes past which a file is refused. Each is far above real use; docs/inputs.md lists them."""

MB = 2**20

LINE_BYTES = MB
COLUMNS = 16_384
HEAD_ROWS = 200
"""How far down a header is looked for."""

XML_DEPTH = 64
XML_RECORD_BYTES = 32 * MB
REPORT_DAYS = 3_660
"""The period that one report of trades is for."""
JSON_ARRAY_BYTES = 128 * MB

UNPACKED_BYTES = 64 * 1024 * MB
UNPACKED_RATIO = 200
UNPACKED_FREELY = 256 * MB
"""The ratio applies only above this size."""
ARCHIVE_MEMBERS = 1_000_000
ARCHIVE_DEPTH = 3

WORKBOOK_BYTES = 1024 * MB
SHEET_CELLS = 30_000_000
"""Rows times columns, up to the farthest cell that holds something."""
