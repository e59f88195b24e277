"""Where each column comes from: read from the models' SQL, and declared for Python's tables."""
