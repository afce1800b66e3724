version: 1
parts:
  sensor:
    type: LM75 # I2C parts are on P1.2 (SCL) and P1.3 (SDA), unless you name other pins.
    address: 0x48
    temperature: 21.5C
  eeprom:
    type: 24C02
    address: 0x50
  pull-ups:
    type: pull-up
    pins: [P1.2, P1.3, P1.5]
  reset:
    type: button
    pin: P1.5 # RST
