#include <string.h>

__xdata __at(0) char buffer[4];

void main(void) {
  strcpy(buffer, "abc"); /* external-memory: the write is lost */
  for (;;) {
  }
}
