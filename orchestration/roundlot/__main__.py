"""Lets `python -m roundlot` stand for the command."""

from roundlot.cli import main

if __name__ == "__main__":
    main()
