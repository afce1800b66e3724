version: 1
firmware: keypad-wake.ihx
board: keypad-wake.board.yaml
setup:
  - wait: 1.3s
  - expectPart: { lamp.lit: false }
  - press: on-key
    for: 50ms
  - wait: 10ms # The key bounces.
tests:
  - name: lights the lamp for five seconds, asleep
    steps:
      - expectPart: { lamp.lit: true }
        for: 4.93s
      - expect: PCON.PMOD == 2
      - expectPart: { lamp.lit: false }
        within: 100ms
      - expectNoFindings: 0s

  - name: turns the lamp off early
    steps:
      - press: off-key
      - expectPart: { lamp.lit: false }
        within: 1ms
        for: 10s
      - expectNoFindings: 0s

  - name: feeds the watchdog for an hour, even with a key held down
    steps:
      - press: on-key
      - expectNoReset: 1h
      - expectPart: { fault.lit: false }
      - expectNoFindings: 0s

  - name: is reset by the watchdog if the RTC stops, and shows the fault
    steps:
      - assign: RTCCON.RTCEN = 0
      - expectReset: watchdog
        within: 3s
      - expectFinding: watchdog-reset
      - expectPart: { fault.lit: true }
        within: 1ms
        for: 1s
