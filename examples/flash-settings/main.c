/* Keeps a setting in flash. These parts have no EEPROM, but firmware can rewrite single bytes of its own flash.
   Press F5. One button on the board steps an LED through four levels of brightness; press the other, the reset
   button, and the level is still there. */
#include <stdbool.h>
#include <stdint.h>
#include "p89lpc917.h"

#define BUTTON P0_2

#define LEVELS 4
#define DEFAULT_LEVEL 1

/* Commands for FMCON, and the bits in which it reports a failure. */
#define FLASH_LOAD 0x00
#define FLASH_ERASE_PROGRAM 0x68
#define FLASH_ERRORS (FMCON_OI | FMCON_SV | FMCON_HVE | FMCON_HVA)

typedef struct {
  uint8_t level;
  uint8_t check; /* The complement of level, which tells a saved setting from erased flash or a broken write. */
} Settings;

/* The last 16-byte page of the flash. Without volatile, the compiler may take it that code memory never changes. */
#define SETTINGS_ADDRESS 0x07F0
volatile __code __at(SETTINGS_ADDRESS) Settings saved;

/* For TH1: the counts, of every 256, for which the LED is dark. */
static __code const uint8_t dark_time[LEVELS] = {255, 224, 128, 0};

uint8_t level;

static uint8_t load_level(void) {
  bool valid = (saved.level ^ saved.check) == 0xFF && saved.level < LEVELS;
  return valid ? saved.level : DEFAULT_LEVEL;
}

static bool save_level(void) {
  bool interrupts_were_on = EA;
  EA = 0; /* An interrupt would abort the write. */

  FMCON = FLASH_LOAD; /* Empties the page register. */
  FMADRH = SETTINGS_ADDRESS >> 8;
  FMADRL = SETTINGS_ADDRESS & 0xFF;
  FMDATA = level; /* Each write steps the address on. */
  FMDATA = ~level;
  FMCON = FLASH_ERASE_PROGRAM; /* The CPU stops for 4 ms. Only the two loaded bytes change. */

  EA = interrupts_were_on;
  return (FMCON & FLASH_ERRORS) == 0;
}

/* Waits until the button has been in that state for 17.8 ms on end, which is one turn of Timer 0. */
static void wait_for_button(bool pressed) {
  do {
    TH0 = 0;
    TF0 = 0;
    while (!TF0 && BUTTON != pressed) { /* The pin is low while it is pressed. */
    }
  } while (!TF0);
}

void main(void) {
  level = load_level();
  TH1 = dark_time[level];

  /* Timer 1 makes PWM on P0.7, and Timer 0 counts through 16 bits. */
  TMOD = TMOD_T1M1 | TMOD_T0M0;
  TAMOD = TAMOD_T1M2;
  AUXR1 |= AUXR1_ENT1;
  TR0 = 1;
  TR1 = 1;

  /* The LED's pin becomes push-pull. The button's becomes quasi-bidirectional, which gives it a pull-up. */
  P0M1 &= ~(P0M1_7 | P0M1_2);
  P0M2 |= P0M2_7;

  for (;;) {
    wait_for_button(true);
    level = (level + 1) % LEVELS;

    /* Flash wears out, so write only when the setting changes. If that fails, show what is really stored. */
    if (!save_level()) {
      level = load_level();
    }
    TH1 = dark_time[level];
    wait_for_button(false);
  }
}
