"""Hulls for the tests of the ship model."""

import dataclasses

from jetstick import load_boat


def changed(name, **settings):
    """An example boat, with some of its [hull] changed."""
    boat = load_boat(name)
    return dataclasses.replace(boat, hull=dataclasses.replace(boat.hull, **settings))
