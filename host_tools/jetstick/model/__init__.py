"""The floating-point reference model. It shares no arithmetic with the firmware."""
