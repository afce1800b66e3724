version: 1
firmware: uart-hello.ihx
tests:
  - name: greets once, at 9600 baud
    steps:
      - expectPulse: { P1.0: 416.7us } # The start bit, and the three zeros with which "H" begins.
        level: low
      - expectSerial: "Hello from the P89LPC917!\r\n"
        exact: true
        within: 30ms
      - expectNoSerial: 100ms
      - expect: bytes_sent == 27

  - name: echoes what it receives
    steps:
      - runTo: uart_receive
      - expectSerial: "\r\n"
      - send: "ping"
      - expectSerial: "ping"
        exact: true
        within: 10ms
      - expectNoFindings: 10ms
