/* Prints: zotTfFs+-*8J */
#include <setjmp.h>
#include "serial.h"

static jmp_buf recovery;

static char initial(uint8_t digit) {
  switch (digit) {
    case 0: return 'z';
    case 1: return 'o';
    case 2: return 't';
    case 3: return 'T';
    case 4: return 'f';
    case 5: return 'F';
    case 6: return 's';
    case 7: return 'S';
    case 8: return 'e';
    default: return '?';
  }
}

static uint8_t add(uint8_t a, uint8_t b) __reentrant { return a + b; }
static uint8_t subtract(uint8_t a, uint8_t b) __reentrant { return a - b; }
static uint8_t multiply(uint8_t a, uint8_t b) __reentrant { return a * b; }
static uint8_t (*const operations[])(uint8_t, uint8_t) __reentrant = {add, subtract, multiply};

static uint8_t fibonacci(uint8_t n) __reentrant {
  volatile uint8_t earlier[2];
  if (n < 2) return n;
  earlier[0] = fibonacci(n - 1);
  earlier[1] = fibonacci(n - 2);
  return earlier[0] + earlier[1];
}

static void print_fibonacci(uint8_t n) { putchar('0' + fibonacci(n)); }
static void (*volatile callback)(uint8_t) = print_fibonacci;

static void fail(void) { longjmp(recovery, 'J'); }

void main(void) {
  static const uint8_t operands[][2] = {{40, 3}, {50, 5}, {6, 7}};
  uint8_t i;
  serial_init();
  for (i = 0; i < 7; i++) putchar(initial(i));
  for (i = 0; i < 3; i++) putchar(operations[i](operands[i][0], operands[i][1]));
  callback(6);
  i = setjmp(recovery);
  if (i == 0) fail();
  putchar(i);
  for (;;) {
  }
}
