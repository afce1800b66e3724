/* Blinks an LED on P0.1 once a second, timed by the Timer 0 interrupt.
   Press F5, then click left of a line number in main() to stop there. */
#include <stdint.h>
#include "p89lpc917.h"

#define LED P0_1

/* The timers count at half the 7.3728 MHz of the internal oscillator. */
#define TIMER_HZ 3686400UL
#define TICKS_PER_SECOND 100
#define RELOAD (65536UL - TIMER_HZ / TICKS_PER_SECOND)

volatile uint8_t ticks;
uint16_t toggles;

void timer0_isr(void) __interrupt(INTERRUPT_TIMER0) {
  TH0 = RELOAD >> 8;
  TL0 = RELOAD & 0xFF;
  ticks++;
}

static void wait_ticks(uint8_t count) {
  ticks = 0;
  while (ticks < count) {
    PCON |= 0x01; /* Idle until the next interrupt. */
  }
}

void main(void) {
  /* Every pin is input-only after reset. Make the LED's pin push-pull. */
  P0M1 &= ~P0M1_1;
  P0M2 |= P0M2_1;

  TMOD = 0x01; /* Timer 0 counts through 16 bits. */
  TH0 = RELOAD >> 8;
  TL0 = RELOAD & 0xFF;
  ET0 = 1;
  EA = 1;
  TR0 = 1;

  for (;;) {
    LED = !LED;
    toggles++;
    wait_ticks(TICKS_PER_SECOND / 2);
  }
}
