"""Plots, one module for each subject. Each function takes ``ax=`` and returns matplotlib axes."""
