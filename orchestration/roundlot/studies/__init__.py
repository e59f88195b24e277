"""Regressions. They take frames and return results, and know no database."""
