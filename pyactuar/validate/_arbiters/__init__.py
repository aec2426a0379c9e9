"""Independent values: mpmath and exact identities, sharing no code with the native path."""
