"""A main computer in a few lines: python main_computer.py PORT [SURGE SWAY YAW]

It needs pymavlink. It sends zeros until the helmsman hands over, then the command given (each from -1 to 1).
"""

import sys
import time

from pymavlink import mavutil

BOAT_ID, COMPUTER_ID = 1, 255  # system_id and sender_id under [computer]
IN_COMMAND = 5  # the heartbeat's custom_mode

port, *command = sys.argv[1:]
surge, sway, yaw = (round(1000 * float(value)) for value in command or "000")
link = mavutil.mavlink_connection(port, baud=115200, source_system=COMPUTER_ID)
in_command = False
while True:
    while message := link.recv_match(type=["HEARTBEAT", "STATUSTEXT"]):
        if message.get_type() == "HEARTBEAT":
            in_command = message.custom_mode == IN_COMMAND
        else:
            print(message.text, flush=True)
    x, y, r = (surge, sway, yaw) if in_command else (0, 0, 0)
    link.mav.manual_control_send(BOAT_ID, x, y, 0, r, 0)
    time.sleep(0.05)
