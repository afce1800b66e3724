/* Exercises SDCC's code generator and run-time library, and leaves the results in RAM. */
#include <stdint.h>
#include <string.h>

typedef int16_t (*operation)(int16_t, int16_t) __reentrant;

volatile int32_t wide = -123456789;
volatile float real = 3.25f;
volatile int16_t results[8];
char text[12];

static int16_t quotient(int16_t a, int16_t b) __reentrant { return a / b; }
static int16_t remainder_of(int16_t a, int16_t b) __reentrant { return a % b; }
static const operation operations[] = {quotient, remainder_of};

static uint8_t fibonacci(uint8_t n) __reentrant { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static int8_t choose(uint8_t n) {
  switch (n) {
    case 0: return 11;
    case 1: return -7;
    case 2: return n * 3;
    case 3: return n << 4;
    case 4: return 90;
    case 5: return -n;
    default: return 1;
  }
}

void done(void) {}

void main(void) {
  uint8_t i;
  for (i = 0; i < 8; i++) results[i] = operations[i & 1](-30000 + i * 4001, choose(i)) + fibonacci(i + 3);
  wide = wide * 7 + (wide >> 5);
  real = real * 1.5f;
  strcpy(text, "P89LPC91x");
  text[11] = strlen(text);
  done();
  for (;;) {}
}
