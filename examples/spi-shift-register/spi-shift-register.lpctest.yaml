version: 1
firmware: spi-shift-register.ihx
device: P89LPC916
board: spi-shift-register.board.yaml
steps:
  - runTo: show
  - expect: pattern == 0x01
  - expectFrequency: { P2.5: 460.8kHz }
    periods: 4
  - expectPart: { led0.lit: true, led1.lit: false }
    within: 1ms
  - expectPulse: { q1: 100ms }
  - expectPart: { register.bytes: [0x80] }
    within: 600ms
  - expectPin: { q6: high, q7: low } # On the way back.
    within: 101ms
  - expectNoFindings: 2s
  - expectPulse: { q1: 100ms } # Still, after the time at which the watchdog would have run out.
    within: 2s
