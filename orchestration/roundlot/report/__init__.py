"""report/index.html: one offline page, made from the published warehouse alone."""
