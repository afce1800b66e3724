version: 1
nets: [q0, q1, q2, q3, q4, q5, q6, q7] # Wires that touch no pin of the chip.
parts:
  register:
    type: 74HC595
    data: P2.2 # MOSI
    clock: P2.5 # SPICLK
    latch: P2.4
    outputs: [q0, q1, q2, q3, q4, q5, q6, q7]
  led0: { type: led, anode: q0 }
  led1: { type: led, anode: q1 }
  led2: { type: led, anode: q2 }
  led3: { type: led, anode: q3 }
  led4: { type: led, anode: q4 }
  led5: { type: led, anode: q5 }
  led6: { type: led, anode: q6 }
  led7: { type: led, anode: q7 }
