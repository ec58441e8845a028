"""Dense and sparse factorizations."""
