"""From text to dates, numbers and names. Each module decides a format and writes its SQL."""
