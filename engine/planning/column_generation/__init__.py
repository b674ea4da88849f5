"""Column generation on HiGHS, where a column is one pattern on one whole coil. It gives the bound, and dives for plans.

It reads a group from the same records as simulated annealing does.
"""
