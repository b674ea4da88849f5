"""Simulated annealing over the patterns of one group, in compiled code. `attempt` is the way in."""
