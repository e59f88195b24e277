"""Running every day: downloads, lateness and the notice of a failure."""
