import { BASIC_TYPES, dependencies, name, record, u16, u32 } from './omf-records';

const CLASSES = { generic: 0, xdata: 1, data: 2, idata: 3, bit: 4, code: 5, number: 14 };
const POINTER_BITS = { generic: 24, idata: 8, xdata: 16, code: 16 };
const inCode = (address) => u32(0x01000000 + address);

function descriptor(type, index) {
  if (type === 'function') return [0x24, new Array(21).fill(0), u16(BASIC_TYPES.void), u16(0)];
  if (type.array) return [0x23, u16(1), index(type.of), u32(type.array)];
  if (type.pointer) return [0x22, u32(POINTER_BITS[type.pointer]), u32(CLASSES[type.pointer]), index(type.to)];
  if (type.width) return [0x26, index('unsigned char'), type.firstBit, type.width];
  if (type.list) return [0x21, u16(type.list.length), type.list.map(index)];
  if (type.name) return [0x20, 0, u32(type.offset), u16(0), index(type.type), u16(0), name(type.name)];
  return [0x25, 1, u32(type.size), index({ list: type.members }), name(type.struct)];
}

/** As LX51 writes it. */
export function omf2({ modules, ramSegments }) {
  const table = new Map();
  const index = (type) => {
    if (type === undefined || type in BASIC_TYPES) return u16(BASIC_TYPES[type] ?? 0);
    if (!table.has(type)) {
      const entry = { index: 0x80 + table.size };
      table.set(type, entry);
      entry.bytes = descriptor(type, index);
    }
    return u16(table.get(type).index);
  };
  const valueOf = ({ space, address }) => {
    if (space === 'bit') return u32(address < 0x80 ? 0x100 + address : (address & 0xf8) * 8 + (address & 7));
    return space === 'code' ? inCode(address) : u32(address);
  };
  const symbolRecord = (type, symbols = []) =>
    record(
      type,
      symbols.map((symbol) => [
        u16(0),
        Number(symbol.space === 'bit'),
        valueOf(symbol),
        CLASSES[symbol.space],
        0,
        index(symbol.type),
        name(symbol.name),
      ]),
    );

  const files = [];
  const fileRecord = (source) => {
    const [, folder = '', file] = /^(?:(.*)\\)?(.*)$/.exec(source);
    return record(0x9a, u16(files.push(source)), 0, name(file), name(folder), u32(0));
  };
  const pieceRecords = (piece, module) => {
    const file = u16(files.lastIndexOf(piece.source ?? module.source) + 1);
    const code = record(0x94, file, u32(0), inCode(piece.start), piece.bytes);
    if (piece.lines.length === 0) return code;
    const begin = (title) => record(0x8e, file, u16(0), 0, 0, 0, inCode(piece.start), name(title));
    const end = record(0x90, 0, u32(piece.bytes.length));
    return [
      begin(piece.function ?? `__${piece.segment ?? ''}_AP0001_000000`),
      symbolRecord(0x8c, piece.parameters),
      piece.locals ? [begin(''), symbolRecord(0x8c, piece.locals), code, end] : code,
      record(
        0x92,
        file,
        u16(0),
        piece.lines.map(({ address, line }) => [u16(line), 0, inCode(address)]),
      ),
      end,
    ];
  };
  const moduleRecords = modules.map((module) => [
    record(0xc0, name(module.name)),
    [module, ...module.pieces].flatMap(({ source }) => (source ? [fileRecord(source)] : [])),
    symbolRecord(
      0x88,
      module.symbols.filter(({ isLocal }) => !isLocal),
    ),
    // LX51 repeats parameters here.
    symbolRecord(0x8c, [
      ...module.symbols.filter(({ isLocal }) => isLocal),
      ...module.pieces.flatMap(({ parameters }) => parameters ?? []),
    ]),
    module.pieces.map((piece) => pieceRecords(piece, module)),
  ]);
  const segment = (address, size, memoryClass, title = '') =>
    record(0x84, u16(0), 0, address, 0, u32(size), memoryClass, 0, name(title));
  const records = [
    dependencies(modules),
    record(0xc4, name('MAIN')),
    [...table.values()].map(({ bytes }) => record(0x98, bytes)),
    ramSegments.map(({ name, start, end }) => segment(u32(start), end - start, CLASSES.data, name)),
    modules
      .flatMap(({ pieces }) => pieces)
      .map((piece) => segment(inCode(piece.start), piece.bytes.length, CLASSES.code, piece.segment)),
    moduleRecords,
    record(0xc6, 0),
  ];
  return Uint8Array.from(records.flat(Infinity));
}
