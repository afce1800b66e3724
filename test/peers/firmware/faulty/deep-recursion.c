__idata __at(0x80) volatile unsigned char setting;

void descend(void) {
  descend(); /* stack-overflow: into the variable setting at 80h */
  setting++;
}

void main(void) {
  descend();
  for (;;) {
  }
}
