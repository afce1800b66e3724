version: 1
parts:
  knob:
    type: potentiometer
    pin: P0.1 # AD10
    position: 25%
  lamp:
    type: led
    anode: P0.7 # T1, the PWM output
    color: yellow
