"""Sea trials: the firmware drives the simulated boat."""
