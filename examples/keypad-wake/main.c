/* A staircase light that spends nearly all its time in Power-down. One key turns the lamp on for five seconds, and the
   other turns it off. The keypad interrupt and the real-time clock wake the chip, and the watchdog guards it.
   Press F5, and press the keys on the board. */
#include <stdint.h>
#include "p89lpc917.h"

#define LAMP P0_0
#define FAULT_LED P0_7
#define ON_KEY KBMASK_1
#define OFF_KEY KBMASK_2

#define LAMP_SECONDS 5

/* The RTC divides CCLK by 128, and then by its reload value plus 1. */
#define CCLK_HZ 7372800UL
#define RTC_RELOAD (CCLK_HZ / 128 - 1)

/* The configuration byte is no SFR: the programmer takes it from this address in the HEX file.
   E3h is the usual 63h with WDTE added, which lets the watchdog reset the chip. */
__code __at(0xFFF0) const uint8_t ucfg1 = 0xE3;

volatile uint8_t seconds_left;

/* Setting RTCEN starts a whole period. */
#define RESTART_RTC()                                  \
  do {                                                 \
    RTCCON = RTCCON_RTCS;                              \
    RTCCON = RTCCON_RTCS | RTCCON_ERTC | RTCCON_RTCEN; \
  } while (0)

/* Runs whenever a key differs from KBPATN. */
void keypad_isr(void) __interrupt(INTERRUPT_KEYPAD) {
  uint8_t keys = P0;

  /* KBIF comes straight back while the keys differ from the pattern. So make their present state the pattern, and
     only then clear the flag: the next interrupt comes when they change again. */
  KBPATN = keys;
  KBCON = 0;

  if (!(keys & OFF_KEY)) {
    seconds_left = 0;
    LAMP = 0;
  } else if (!(keys & ON_KEY)) {
    seconds_left = LAMP_SECONDS;
    LAMP = 1;
    RESTART_RTC();
  }
}

/* Runs once a second. The watchdog shares this vector. */
void rtc_isr(void) __interrupt(INTERRUPT_WATCHDOG_RTC) {
  RTCCON &= ~RTCCON_RTCF;
  if (seconds_left > 0 && --seconds_left == 0) {
    LAMP = 0;
  }
}

/* Any other SFR write between these two resets the chip, even one in an interrupt handler. Call it with EA = 0. */
static void feed_watchdog(void) {
  WFEED1 = 0xA5;
  WFEED2 = 0x5A;
}

void main(void) {
  /* The reset flags pile up until they are cleared. */
  FAULT_LED = (RSTSRC & RSTSRC_R_WD) != 0;
  RSTSRC = 0;

  /* The LEDs' pins become push-pull. The keys' become quasi-bidirectional, which gives them a pull-up. */
  LAMP = 0;
  P0M1 &= ~(P0M1_0 | P0M1_7 | P0M1_1 | P0M1_2);
  P0M2 |= P0M2_0 | P0M2_7;

  KBMASK = ON_KEY | OFF_KEY;
  KBCON = 0;
  EKBI = 1;

  RTCH = RTC_RELOAD >> 8;
  RTCL = RTC_RELOAD & 0xFF;
  RESTART_RTC();
  EWDRT = 1;

  /* The watchdog has been running since reset, with a timeout of 2.6 s, and it counts on in Power-down.
     The RTC wakes this loop every second, in good time to feed it. Take the feed out to see what happens. */
  for (;;) {
    EA = 0;
    feed_watchdog();
    EA = 1;
    PCON |= PCON_PMOD1; /* Power-down, until a key or the RTC interrupts. */
  }
}
