#include "part.h"

__code __at(0xFFF0) const unsigned char ucfg1 = 0xE3;

void on_tick(void) __interrupt(1) { TH0++; }

void main(void) {
  TMOD = 0x02;
  TR0 = 1;
  IEN0 = 0x82;
  for (;;) {
    WFEED1 = 0xA5; /* watchdog-reset: the handler on_tick of interrupt 1 (Timer 0) writes TH0 */
    WFEED2 = 0x5A;
  }
}
