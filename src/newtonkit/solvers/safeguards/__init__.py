"""What keeps a step safe: damping, merit functions, barriers and restoration."""
