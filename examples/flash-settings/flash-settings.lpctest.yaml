version: 1
firmware: flash-settings.ihx
board: flash-settings.board.yaml
setup:
  - wait: 10ms
  - expectDuty: { P0.7: 12.5% } # The default, as the flash is erased.
  - press: next
    for: 50ms
  - wait: 50ms
tests:
  - name: steps once for each press of a bouncing button
    steps:
      - expectDuty: { P0.7: 50% }
      - press: next
        for: 50ms
      - expectPin: { P0.7: high }
        for: 50ms
      - expect: saved.level == 3
      - press: next
        for: 50ms
      - expectPin: { P0.7: low }
        for: 50ms
      - press: next
        for: 50ms
      - expectDuty: { P0.7: 12.5% }
      - expectNoFindings: 0s

  - name: keeps the level through a reset
    steps:
      - press: reset
        for: 10ms
      - expectReset: pin
      - wait: 10ms
      - expectDuty: { P0.7: 50% }
      - expectNoReset: 0s
      - expectNoFindings: 0s

  - name: keeps the level through a loss of power
    steps:
      - set: { VDD: 0V }
      - wait: 1s
      - set: { VDD: 3.3V }
      - expectReset: power-on
      - wait: 10ms
      - expectDuty: { P0.7: 50% }
      - expectNoReset: 0s
      - expectNoFindings: 0s
