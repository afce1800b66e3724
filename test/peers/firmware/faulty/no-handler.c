#include "part.h"

void main(void) {
  ET0 = 1; /* unhandled-interrupt: interrupt 1 (Timer 0) has now been taken, but its vector at 000Bh */
  EA = 1;
  TR0 = 1;
  for (;;) {
  }
}
