"""The stages of the pipeline. Every module here is loaded."""
