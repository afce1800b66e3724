version: 1
parts:
  next:
    type: button
    pin: P0.2
    bounce: 5ms
  reset:
    type: button
    pin: P1.5 # RST
  reset-pull-up:
    type: pull-up
    pin: P1.5
  lamp:
    type: led
    anode: P0.7 # T1, the PWM output
    color: white
