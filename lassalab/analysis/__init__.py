"""Analyses: a model and a scenario in, a plain result out."""
