"""Independent values for copulas, from the textbook formulas in high precision."""
