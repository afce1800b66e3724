/* Prints: 517ok3 */
#include <string.h>
#include "serial.h"

struct Flags {
  uint8_t mode : 3;
  uint8_t ready : 1;
  uint8_t spare : 4;
};

struct Message {
  uint8_t length;
  char text[6];
  struct Flags flags;
};

union Word {
  uint16_t whole;
  uint8_t bytes[2];
};

volatile float scale = 1.5;
__idata __at(0xF8) volatile uint8_t above_the_stack;

static void print(const struct Message *message) {
  uint8_t i;
  for (i = 0; i < message->length; i++) putchar(message->text[i]);
}

void main(void) {
  struct Message draft, copy;
  volatile union Word word;
  serial_init();
  draft.flags.mode = 5;
  draft.flags.ready = 1;
  draft.length = 2;
  memcpy(draft.text, "ok", 2);
  copy = draft;
  word.bytes[0] = 7;
  above_the_stack = word.whole & 0xFF;
  putchar('0' + copy.flags.mode);
  putchar(copy.flags.ready ? '1' : '0');
  putchar('0' + above_the_stack);
  print(&copy);
  putchar('0' + (uint8_t)(scale * 2));
  for (;;) {
  }
}
