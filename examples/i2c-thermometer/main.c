/* A thermometer that remembers its record. Twice a second it reads an LM75 over I2C and prints the temperature at
   9600 baud. The highest one so far is kept in a 24C02 EEPROM on the same bus, so it outlasts a reset.
   Press F5, and change the temperature on the board. */
#include <stdbool.h>
#include <stdint.h>
#include "p89lpc917.h"

#define CCLK_HZ 7372800UL
#define BAUD_DIVISOR (CCLK_HZ / 9600 - 16)
#define RTC_RELOAD (CCLK_HZ / 128 / 2 - 1)

/* 7-bit addresses, and places within each device. */
#define SENSOR 0x48
#define SENSOR_TEMPERATURE 0x00
#define EEPROM 0x50
#define EEPROM_RECORD 0x00

/* The values of I2STAT that a master hopes for. */
#define START_SENT 0x08
#define REPEATED_START_SENT 0x10
#define WRITE_ADDRESS_ACKNOWLEDGED 0x18
#define BYTE_SENT 0x28
#define READ_ADDRESS_ACKNOWLEDGED 0x40
#define BYTE_RECEIVED 0x50
#define LAST_BYTE_RECEIVED 0x58

/* A new EEPROM is all FFh. The LM75 never gives this value, since its low seven bits are 0. */
#define NO_RECORD (-1)

/* In 1/256 of a degree, as the LM75 gives it. */
int16_t temperature;
int16_t record;

/* Its only job is to end Idle. */
void rtc_isr(void) __interrupt(INTERRUPT_WATCHDOG_RTC) {
  RTCCON &= ~RTCCON_RTCF;
}

/* Writing I2CON clears SI, which lets the block take its next step. SI comes back with a new status. */
static uint8_t i2c_step(uint8_t control) {
  I2CON = I2CON_I2EN | control;
  while (!SI) {
  }
  return I2STAT;
}

static uint8_t i2c_send(uint8_t byte) {
  I2DAT = byte;
  return i2c_step(0);
}

/* No status follows a STOP: the block clears STO instead. */
static void i2c_stop(void) {
  I2CON = I2CON_I2EN | I2CON_STO;
  while (STO) {
  }
}

static bool i2c_begin(uint8_t device, uint8_t place) {
  return i2c_step(I2CON_STA) == START_SENT && i2c_send(device << 1) == WRITE_ADDRESS_ACKNOWLEDGED &&
         i2c_send(place) == BYTE_SENT;
}

static bool read_word(uint8_t device, uint8_t place, int16_t *word) {
  bool ok = i2c_begin(device, place) && i2c_step(I2CON_STA) == REPEATED_START_SENT &&
            i2c_send(device << 1 | 1) == READ_ADDRESS_ACKNOWLEDGED && i2c_step(I2CON_AA) == BYTE_RECEIVED;
  uint8_t high = I2DAT;

  /* Without AA the byte is not acknowledged, which tells the device that it was the last. */
  ok = ok && i2c_step(0) == LAST_BYTE_RECEIVED;
  if (ok) {
    *word = (uint16_t)high << 8 | I2DAT;
  }
  i2c_stop();
  return ok;
}

/* The EEPROM begins to write at the STOP, and then ignores its address for 5 ms. */
static bool write_word(uint8_t device, uint8_t place, int16_t word) {
  bool ok = i2c_begin(device, place) && i2c_send(word >> 8) == BYTE_SENT && i2c_send(word) == BYTE_SENT;
  i2c_stop();
  return ok;
}

static void print_character(char c) {
  SBUF = c;
  while (!TI) {
  }
  TI = 0;
}

static void print(const char *text) {
  while (*text) {
    print_character(*text++);
  }
}

static void print_temperature(int16_t value) {
  uint8_t degrees;
  if (value < 0) {
    print_character('-');
    value = -value;
  }
  degrees = value >> 8;
  if (degrees >= 100) {
    print_character('1');
  }
  if (degrees >= 10) {
    print_character('0' + (uint8_t)(degrees / 10) % 10);
  }
  print_character('0' + degrees % 10);
  print(value & 0x80 ? ".5 C" : ".0 C");
}

static bool update_record(void) {
  if (!read_word(EEPROM, EEPROM_RECORD, &record)) {
    return false;
  }
  if (record != NO_RECORD && record >= temperature) {
    return true;
  }
  record = temperature;
  return write_word(EEPROM, EEPROM_RECORD, record);
}

static void measure(void) {
  if (!read_word(SENSOR, SENSOR_TEMPERATURE, &temperature)) {
    print("The sensor does not answer\r\n");
    return;
  }
  print_temperature(temperature);
  if (update_record()) {
    print(", highest ");
    print_temperature(record);
  } else {
    print(", but the EEPROM does not answer");
  }
  print("\r\n");
}

void main(void) {
  /* TxD (P1.0) becomes quasi-bidirectional. SCL (P1.2) and SDA (P1.3) become open drain: the board pulls them up. */
  P1M1 &= ~P1M1_0;
  P1M2 |= P1M2_2 | P1M2_3;

  BRGR1 = BAUD_DIVISOR >> 8;
  BRGR0 = BAUD_DIVISOR & 0xFF;
  BRGCON = 0x03;
  SCON = 0x40;

  /* SCL is high and low for 19 machine cycles each: 3.6864 MHz / 38 is 97 kHz. */
  I2SCLH = 19;
  I2SCLL = 19;

  RTCH = RTC_RELOAD >> 8;
  RTCL = RTC_RELOAD & 0xFF;
  RTCCON = RTCCON_RTCS | RTCCON_ERTC | RTCCON_RTCEN;
  WDCON = 0; /* The watchdog shares this interrupt, and has been running since reset. Stop it. */
  EWDRT = 1;
  EA = 1;
  for (;;) {
    measure();
    PCON |= PCON_PMOD0; /* Idle, until the RTC's next interrupt. */
  }
}
