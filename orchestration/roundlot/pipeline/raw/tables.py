"""The raw tables, and the record of the rows that gave way."""

from roundlot.core.datasets import DATASETS
from roundlot.core.tables import Column, Table

_ORIGIN = (
    Column("file_id", "VARCHAR", "The file that the row came from; see audit.files."),
    Column("source_row", "BIGINT", "Its row in that file."),
    Column("source_part", "VARCHAR", "Its sheet or zip member, where the file has several."),
)
RAW = {
    name: Table(
        f"raw.{name}",
        f"{dataset.description} The current rows, from inbox/{name}.",
        (*(Column(f.name, f.sql_type, f.description) for f in dataset.fields), *_ORIGIN),
        signed_in="raw.payment_sources" if name == "payments" else None,
    )
    for name, dataset in DATASETS.items()
}
_ROW = (
    Column("dataset", "VARCHAR", "The dataset of the row."),
    Column("date", "DATE", "The date in the row's key. Empty for a bank."),
    Column("row_key", "VARCHAR", "The rest of its key, with the parts joined by a slash."),
)
REPLACED_ROWS = Table(
    "audit.replaced_rows",
    "One row per row of a current file that gave way: to a later file's row with the same key, or "
    "to what other files' messages say of the payment.",
    (
        *_ROW,
        *_ORIGIN[:2],
        Column("figure", "DECIMAL(38,10)", "What it adds to its file's total."),
        Column("replaced_by", "VARCHAR", "The file whose row counts, or that has the rejection."),
    ),
)
CHANGED_VALUES = Table(
    "audit.changed_values",
    "One row per value that a later file, or a later version of a file, gave differently.",
    (
        *_ROW,
        Column("column_name", "VARCHAR", "The column that changed."),
        Column("old_value", "VARCHAR", "The earlier value, as text."),
        Column("new_value", "VARCHAR", "The later value, as text."),
        Column("old_file_id", "VARCHAR", "The file with the earlier value."),
        Column("new_file_id", "VARCHAR", "The file with the later value."),
    ),
)
MERGED_PAYMENTS = Table(
    "audit.merged_payments",
    "One row per payment that no one file gives as it counts, but several files' messages do.",
    RAW["payments"].columns,
    key=("value_date", "payment_id"),
)
PAYMENT_MESSAGES = Table(
    "audit.payment_messages",
    "One row per payment message or entry that gave no payment of its own, or that leaves a doubt.",
    (
        Column("date", "DATE", "The day of its payment, or else its own."),
        Column(
            "payment_id", "VARCHAR", "The payment that it is about, whether or not that counts."
        ),
        Column(
            "outcome",
            "VARCHAR",
            "repeat: the payment counts by another message. rejected: an instruction that was "
            "stopped. rejection, confirmation or overruled rejection: it says what became of an "
            "instruction. unmatched rejection or unmatched confirmation: that instruction is not "
            "in the inbox. advice: it announces what a cover settles. training: it has the "
            "trailer TNG, or passes between two test BICs. not booked, no bank or zero: it is "
            "pending, lacks a bank, or is for 0.00. three decimals: it is in another currency, "
            "with more decimals than an amount can hold. These leave a doubt, and the run warns: "
            "missing page, missing original (of a payment rejected as a duplicate), doubtful "
            "rejection, possible repeat and banks differ.",
        ),
        Column("detail", "VARCHAR", "The reason in words, or a rejection's code."),
        Column("kind", "VARCHAR", "The type of message, such as pacs.009 or MT202."),
        Column("reference", "VARCHAR", "The instruction's reference."),
        Column("uetr", "VARCHAR", "The payment's unique end-to-end reference."),
        Column("sender", "VARCHAR", "The bank that it names as paying."),
        Column("receiver", "VARCHAR", "The bank that it names as paid."),
        Column("amount", "DECIMAL(18,2)", "The amount that it gives."),
        Column("currency", "VARCHAR", "The amount's currency."),
        *_ORIGIN,
    ),
)
PAYMENT_SOURCES = Table(
    "raw.payment_sources",
    "One row per day with payments, with a signature that changes when its payments do.",
    (Column("date", "DATE"), Column("signature", "VARCHAR"), Column("files", "INTEGER")),
)
TRADE_FILES = Table(
    "raw.trade_files",
    "One row per current file of trades, reporter and day that its auth.013 reports are for. "
    "A table of trades has one row, with neither.",
    (
        Column("file_id", "VARCHAR", "The file; see audit.files."),
        Column("sequence", "BIGINT", "Its place in the order of arrival."),
        Column("reporter", "VARCHAR", "The reporting agent's LEI."),
        Column("date", "DATE", "A day of the report's period, with or without trades."),
    ),
)
AUDIT = (REPLACED_ROWS, CHANGED_VALUES, MERGED_PAYMENTS, PAYMENT_MESSAGES)
TABLES = (*RAW.values(), PAYMENT_SOURCES, TRADE_FILES, *AUDIT)
