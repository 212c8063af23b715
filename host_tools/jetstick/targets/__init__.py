"""The things that can run a controller: the model, desktop MicroPython, an emulator, a board."""
