#include "part.h"

void on_timer0(void) __interrupt(3) { F0 = 1; }

void main(void) {
  ET0 = 1; /* unhandled-interrupt: only the RETI with which SDCC fills unused vectors */
  EA = 1;
  TR0 = 1;
  for (;;) {
  }
}
