"""The window's files: the job file, its recovery copy, and the tables that fill it."""
