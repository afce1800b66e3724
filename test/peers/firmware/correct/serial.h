#include <stdint.h>
#include "part.h"

#ifdef KEEP_RAM
/* Takes the place of the library's loop that clears RAM, as firmware short of flash does. */
void _mcs51_genRAMCLEAR(void) __naked {}
#endif

static void serial_init(void) {
  P1M1 &= ~0x03;
  BRGR0 = 0x30;
  BRGCON = 0x03;
  SCON = 0x52;
}

int putchar(int c) {
  while (!TI) {
  }
  TI = 0;
  SBUF = c;
  return c;
}
