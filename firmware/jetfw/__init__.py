"""jetstick firmware."""
