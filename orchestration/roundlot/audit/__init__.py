"""Proving a figure: its revisions, its explanation, its lineage and its replication."""
