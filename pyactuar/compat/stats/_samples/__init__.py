"""Base R's summaries and tests of samples, and its generic functions for fitted models."""
