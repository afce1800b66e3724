/* Prints: ECHO. */
#include "serial.h"

static __idata uint8_t queue[8];
static volatile uint8_t head = 0, tail = 0;
static volatile uint16_t ticks = 0;
static volatile __bit slow_tick = 0;

static uint16_t next(uint16_t count) { return count + 1; }

/* Calls a function, so it saves every register, written or not. */
void on_timer0(void) __interrupt(1) {
  ticks = next(ticks);
  P0_1 = !P0_1;
}

void on_timer1(void) __interrupt(3) __using(2) { slow_tick = 1; }

void on_receive(void) __interrupt(4) __using(1) {
  RI = 0;
  queue[head++ & 7] = SBUF;
}

/* Only wakes the CPU. */
void on_rtc(void) __interrupt(10) { RTCCON = 0x60; }

void main(void) {
  uint16_t now;
  P0 = 0;
  P0M1 &= ~0x02;
  SSTAT = 0x20;
  serial_init();
  TMOD = 0x02;
  TCON = 0x50;
  IP0 = 0x10;
  RTCCON = 0x63;
  IEN0 = 0xDA;
  do {
    PCON |= 0x01;
    while (tail != head) putchar(queue[tail++ & 7] - 'a' + 'A');
    __critical { now = ticks; }
  } while (now < 100 || !slow_tick);
  putchar('.');
  for (;;) PCON |= 0x01;
}
