#include <string.h>

__idata char name[4];

void remember(const char *text) {
  strcpy(name, text);
  name[0] = '*';
} /* runaway: returns from remember, by the RET */

void main(void) {
  remember("Alice");
  for (;;) {
  }
}
