"""From rows of cells to the text of a dataset's columns."""
