"""Why a figure is what it is, from the published warehouse alone.

Each explanation is a dictionary, which is printed as JSON or put into words by `text`. Its
arithmetic is done afresh, so it shows whether the published figure follows from its inputs.
"""
