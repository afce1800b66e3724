__idata unsigned char samples[4];
volatile unsigned char sum;

void fill(void) {
  unsigned char i;
  for (i = 0; i <= sizeof samples; i++) samples[i] = 7;
} /* runaway: was overwritten after overrun-into-code.c:10 made the call */

void main(void) {
  fill();
  for (;;) sum++;
}
