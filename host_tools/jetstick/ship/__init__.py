"""The boat that moves: x forward from amidships, y to starboard, z up from the keel."""
