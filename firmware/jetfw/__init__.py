"""The jetstick firmware. Start at controller.py, whose tick reads from top to bottom."""
