"""Reports of trades: ISO 20022 auth.013, and the revisions that one file holds."""
