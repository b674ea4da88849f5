"""Files in the window's life: the job file, its recovery copy, the tables that fill it, and the recent ones."""
