"""The compiled code of simulated annealing. `cooling` holds what Python calls, and `arrays` the data."""
