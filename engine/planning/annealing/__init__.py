"""Simulated annealing over the layouts of one group, in compiled code. `attempt` is the way in."""
