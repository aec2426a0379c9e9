"""Independent values for fits, sample statistics and tests of fit."""
