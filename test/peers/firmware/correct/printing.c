/* Prints: -123 BEEF lpc91x 6 142857 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "serial.h"

volatile uint32_t million = 1000000;

void main(void) {
  char text[12];
  serial_init();
  strcpy(text, "lpc");
  strcat(text, "91x");
  printf_tiny("%d %x %s %u ", -123, 0xBEEF, text, strlen(text));
  __ultoa(million / 7, text, 10);
  printf_tiny("%s", text);
  for (;;) {
  }
}
