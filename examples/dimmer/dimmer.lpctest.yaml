version: 1
firmware: dimmer.ihx
board: dimmer.board.yaml
setup:
  - wait: 20ms # The first conversion comes after 17.8 ms.
tests:
  - name: starts at the knob's position, without flicker
    steps:
      - expectDuty: { P0.7: 25% }
      - expectFrequency: { P0.7: 14.4kHz }
        periods: 100
      - expectPart: { lamp.brightness: 25% }

  - name: follows the knob from dark to full
    steps:
      - set: { knob.position: 0% }
      - expectPart: { lamp.brightness: 0% }
        within: 100ms
        for: 50ms
      - set: { knob.position: 50% }
      - expect: brightness == 127 || brightness == 128
        within: 20ms
      - wait: 50ms
      - expectPart: { lamp.brightness: 50% }
      - set: { knob.position: 90% }
      - wait: 100ms
      - expectPart: { lamp.brightness: 90% }
      - set: { knob.position: 100% }
      - expectPin: { P0.7: high }
        within: 20ms
      - wait: 20ms
      - expectPin: { P0.7: high }
        for: 50ms
      - expectPart: { lamp.brightness: 100% }
      - expectNoReset: 0s
      - expectNoFindings: 0s
