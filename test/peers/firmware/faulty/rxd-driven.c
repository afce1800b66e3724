#include "part.h"

void main(void) {
  P1M1 = 0;
  P1M2 = 0xFF;
  P1 = 0; /* pin-conflict: P1.1 (RxD) drive low */
  BRGR0 = 0x30;
  BRGCON = 0x03;
  SCON = 0x50;
  for (;;) RI = 0;
}
