"""OIS and forwarding curves, for all days at once. Frames and arrays in and out; no database."""
