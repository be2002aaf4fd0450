"""Solvers: a model and a scenario in, trajectories out."""
