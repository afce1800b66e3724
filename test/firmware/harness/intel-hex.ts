export function hexRecord(type, address, data = []) {
  const bytes = [data.length, address >> 8, address & 0xff, type, ...data];
  const checksum = -bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;
  return `:${Buffer.from([...bytes, checksum])
    .toString('hex')
    .toUpperCase()}`;
}

export const END_RECORD = hexRecord(1, 0);

/** `pieces` are pairs of an address and the bytes there. */
export function hexText(pieces) {
  const records = pieces.flatMap(([address, bytes]) =>
    Array.from({ length: Math.ceil(bytes.length / 16) }, (_, row) =>
      hexRecord(0, address + 16 * row, [...bytes.slice(16 * row, 16 * row + 16)]),
    ),
  );
  return [...records, END_RECORD, ''].join('\n');
}
