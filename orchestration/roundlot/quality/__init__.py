"""Checks on the data between the stages."""
