#include <string.h>

__code __at(0xFFFB) const unsigned char sec3 = 0x01;
__code __at(0x0300) const char greeting[] = "hi";
char copy[3];

void main(void) {
  memcpy(copy, greeting, 3); /* protected-read: SEC3 closes sector 3 */
  for (;;) {
  }
}
