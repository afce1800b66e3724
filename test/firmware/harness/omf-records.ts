export const u16 = (value) => [value & 0xff, (value >> 8) & 0xff];
export const u32 = (value) => [...u16(value), ...u16(value >>> 16)];
export const name = (text) => [text.length, ...Buffer.from(text, 'latin1')];

export function record(type, ...fields) {
  const body = fields.flat(Infinity);
  const bytes = [type, ...u16(body.length + 1), ...body];
  return [...bytes, -bytes.reduce((sum, byte) => sum + byte, 0) & 0xff];
}

export const BASIC_TYPES = {
  bit: 1,
  char: 2,
  'unsigned char': 3,
  int: 4,
  'unsigned int': 5,
  long: 6,
  'unsigned long': 7,
  void: 11,
  float: 12,
};

/** Each translator's command line and source, then the linker's. */
export function dependencies(modules) {
  const sources = modules.flatMap(({ source }) => source ?? []);
  return [
    sources.map((source) => record(0x70, 0xff, name(`C51 "${source}" DEBUG OBJECTEXTEND`), 1, 0, u32(0), name(source))),
    record(0x70, 0xff, name('BL51 @firmware.lnp'), 0, 0, u32(0), name('firmware')),
  ];
}
