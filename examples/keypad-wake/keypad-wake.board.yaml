version: 1
parts:
  on-key:
    type: button
    pin: P0.1
    bounce: 2ms
  off-key:
    type: button
    pin: P0.2
    bounce: 2ms
  lamp:
    type: led
    anode: P0.0
    color: yellow
  fault:
    type: led
    anode: P0.7 # Lit after a reset by the watchdog.
    color: red
