/* Sends a greeting at 9600 baud, then echoes what it receives.
   Press F5: the text appears in the serial terminal.
   Type there, and the firmware sends it back. */
#include <stdint.h>
#include "p89lpc917.h"

#define CCLK_HZ 7372800UL
#define BAUD 9600
#define DIVISOR (CCLK_HZ / BAUD - 16)

uint16_t bytes_sent;

static void uart_init(void) {
  /* Every pin is input-only after reset. Make TxD (P1.0) and RxD (P1.1) quasi-bidirectional. */
  P1M1 &= ~0x03;

  /* The divisor may be written only while the baud rate generator is off. */
  BRGR1 = DIVISOR >> 8;
  BRGR0 = DIVISOR & 0xFF;
  BRGCON = 0x03;
  SCON = 0x50; /* Eight data bits, receiver on. */
}

static void uart_send(char c) {
  SBUF = c;
  while (!TI) {
  }
  TI = 0;
  bytes_sent++;
}

static void uart_print(const char *text) {
  while (*text) {
    uart_send(*text++);
  }
}

static char uart_receive(void) {
  while (!RI) {
  }
  RI = 0;
  return SBUF;
}

void main(void) {
  uart_init();
  uart_print("Hello from the P89LPC917!\r\n");
  for (;;) {
    uart_send(uart_receive());
  }
}
