"""Explanations in words, for a terminal or an audit file."""
