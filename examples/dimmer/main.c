/* A dimmer: the ADC reads a potentiometer on P0.1, and Timer 1's PWM sets the brightness of an LED on P0.7.
   The hardware does nearly all of it, so the CPU sleeps. Press F5, and turn the knob on the board. */
#include <stdint.h>
#include "p89lpc917.h"

volatile uint8_t brightness;

/* Runs after each conversion. */
void adc_isr(void) __interrupt(INTERRUPT_ADC) {
  ADCON1 &= ~ADCON1_ADCI1; /* Taking the interrupt does not clear its flag. */
  brightness = AD1DAT0;    /* 0 at GND, 255 at VDD. */
  TH1 = 255 - brightness;  /* The PWM output is low for TH1 of every 256 counts. */
}

static void pwm_init(void) {
  TH1 = 255; /* Dark until the first reading. */

  /* Mode 2 in TMOD and the extra bit in TAMOD make mode 6: PWM at 3.6864 MHz / 256 = 14.4 kHz. */
  TMOD |= TMOD_T1M1;
  TAMOD |= TAMOD_T1M2;
  AUXR1 |= AUXR1_ENT1;

  /* Enabling the timer's output does not change the mode of its pin. Make P0.7 push-pull. */
  P0M1 &= ~P0M1_7;
  P0M2 |= P0M2_7;
  TR1 = 1;
}

static void adc_init(void) {
  /* P0.1 stays input-only, as it is after reset. */
  ADINS = ADINS_ADI10;
  ADMODA = ADMODA_SCAN1; /* One conversion for each start. */

  /* The ADC's clock must lie between 0.5 and 3.3 MHz: 7.3728 MHz / (2 + 1) is 2.46 MHz. */
  ADMODB = 2 << ADMODB_ADCLK_SHIFT;

  /* Each overflow of Timer 0 starts a conversion. With 16 bits, that is every 17.8 ms. */
  ADCON1 = ADCON1_ENADC1 | ADCON1_TMM1 | ADCON1_ENADCI1;
  TMOD |= TMOD_T0M0;
  TR0 = 1;
  EAD = 1;
}

void main(void) {
  pwm_init();
  adc_init();
  EA = 1;
  for (;;) {
    PCON |= PCON_PMOD0; /* Idle: the CPU stops, while the timers and the ADC run on. */
  }
}
