#include "part.h"

void main(void) {
  for (;;) {
    P0_1 = !P0_1; /* input-only-output: toggles P0.1, but the pin is still input-only */
  }
}
