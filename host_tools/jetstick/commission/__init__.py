"""Fitting jetstick to a boat: the work of `init`, `check`, `calibrate`, `monitor` and `doctor`."""
