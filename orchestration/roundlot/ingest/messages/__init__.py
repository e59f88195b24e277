"""Payments from ISO 20022 and SWIFT MT messages."""
