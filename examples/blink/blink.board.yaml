version: 1
parts:
  led:
    type: led
    anode: P0.1 # The cathode is at GND, so a 1 lights it.
    color: green
