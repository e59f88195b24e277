"""The warehouse folder: its archive, its working database and what it publishes."""
