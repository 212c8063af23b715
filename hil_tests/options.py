"""A pytest plugin, so that the option is known whichever folder is being tested."""


def pytest_addoption(parser):
    parser.addoption(
        "--on", metavar="TARGET", help="model, micropython (the default), rp2040, or a board's port"
    )
    parser.addoption("--sequences", type=int, default=150, help="how many random ones test_promises.py runs")
    parser.addoption(
        "--actuator-minutes",
        type=float,
        default=1.0,
        help="how long test_feedback.py looks for a false alarm",
    )
    parser.addoption(
        "--every-manoeuvre", action="store_true", help="run them all on the ESP32's interpreted machine code"
    )
