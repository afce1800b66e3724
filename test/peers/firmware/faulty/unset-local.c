void _mcs51_genRAMCLEAR(void) __naked {}

volatile unsigned char total;

void main(void) {
  volatile unsigned char count;
  total = count + 1; /* uninitialized-read: computes with count */
  for (;;) {
  }
}
