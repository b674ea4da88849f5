"""Tools for developers: `python -m scripts.NAME`."""
