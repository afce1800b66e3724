version: 1
firmware: i2c-thermometer.ihx
board: i2c-thermometer.board.yaml
setup:
  - expectSerial: "21.5 C, highest 21.5 C\r\n"
    exact: true
tests:
  - name: prints each temperature, and the highest so far
    steps:
      - set: { sensor.temperature: -0.5C }
      - expectSerial: "-0.5 C, highest 21.5 C\r\n"
        exact: true
      - set: { sensor.temperature: 105C }
      - expectSerial: "105.0 C, highest 105.0 C\r\n"
        exact: true
      - expectNoFindings: 0s

  - name: clocks the bus at just under 100 kHz
    steps:
      - runTo: i2c_send
      - expectFrequency: { P1.2: 97kHz }
        periods: 4

  - name: keeps the record through a reset
    steps:
      - set: { sensor.temperature: 30.5C }
      - expectPart: { eeprom.bytes: [30, 0x80, 0xFF] }
        within: 1s
      - set: { sensor.temperature: 4C }
      - press: reset
        for: 10ms
      - expectReset: pin
      - expectSerial: "4.0 C, highest 30.5 C\r\n"
        within: 50ms
      - expectNoReset: 0s
