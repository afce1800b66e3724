volatile char done;

void main(void) {
  done = 1;
} /* runaway: end the program with an endless loop */
