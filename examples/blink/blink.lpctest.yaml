# Run it from the Testing view, or with: lpc91x test blink
version: 1
firmware: blink.ihx
board: blink.board.yaml
steps:
  - expectPart: { led.lit: true }
    within: 1ms
  - expectFrequency: { P0.1: 1Hz }
    within: 2s
  - expectDuty: { P0.1: 50% }
    within: 2s
  - expect: toggles == 10
    within: 3s
  - expectNoFindings: 1s
