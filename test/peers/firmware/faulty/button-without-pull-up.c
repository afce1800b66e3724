#include "part.h"

void main(void) {
  for (;;) {
    if ((P0 & 0x08) == 0) F0 = 1; /* floating-input: tests P0.3, which nothing drives */
  }
}
