"""Compounded indices and averages of overnight rates. Plain values in and out; no database."""
