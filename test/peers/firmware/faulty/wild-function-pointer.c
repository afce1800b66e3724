void (*volatile handler)(void) = (void (*)(void))0x1234;

void main(void) {
  handler(); /* runaway: 1234h, beyond the 2 kB of flash */
  for (;;) {
  }
}
