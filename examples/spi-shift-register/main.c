/* A running light on eight LEDs, from three pins: the SPI block of the P89LPC916 shifts each pattern into a 74HC595.
   Press F5, and watch the LEDs on the board. */
#include <stdint.h>
#include "p89lpc916.h"

#define LATCH P2_4
#define OUTPUT_PINS (P2M1_2 | P2M1_4 | P2M1_5) /* MOSI, the latch and SPICLK. */

#define CCLK_HZ 7372800UL
#define STEPS_PER_SECOND 10
#define RTC_RELOAD (CCLK_HZ / 128 / STEPS_PER_SECOND - 1)

uint8_t pattern;

/* Its only job is to end Idle. */
void rtc_isr(void) __interrupt(INTERRUPT_WATCHDOG_RTC) {
  RTCCON &= ~RTCCON_RTCF;
}

static void spi_init(void) {
  /* A master in mode 0, MSB first, at CCLK / 16 = 460.8 kHz. SSIG frees the SS pin, P2.4, to be the latch. */
  SPCTL = SPCTL_SSIG | SPCTL_SPEN | SPCTL_MSTR | SPCTL_SPR0;
  LATCH = 0;

  /* Enabling SPI does not change the mode of its pins. Make them push-pull. */
  P2M2 |= OUTPUT_PINS;
  P2M1 &= ~OUTPUT_PINS;
}

static void show(uint8_t leds) {
  SPDAT = leds;
  while (!(SPSTAT & SPSTAT_SPIF)) {
  }
  SPSTAT = SPSTAT_SPIF; /* Writing 1 clears the flag. */

  /* The outputs change together, at the rising edge. */
  LATCH = 1;
  LATCH = 0;
}

static void step(void) {
  show(pattern);
  PCON |= PCON_PMOD0; /* Idle, until the RTC's next interrupt. */
}

void main(void) {
  spi_init();
  RTCH = RTC_RELOAD >> 8;
  RTCL = RTC_RELOAD & 0xFF;
  RTCCON = RTCCON_RTCS | RTCCON_ERTC | RTCCON_RTCEN;
  WDCON = 0; /* The watchdog shares this interrupt, and has been running since reset. Stop it. */
  EWDRT = 1;
  EA = 1;
  for (;;) {
    for (pattern = 0x01; pattern != 0x80; pattern <<= 1) {
      step();
    }
    for (; pattern != 0x01; pattern >>= 1) {
      step();
    }
  }
}
