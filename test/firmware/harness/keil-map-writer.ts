import { hexDigits } from '../../../support/format';

const PAGE_LINES = 25;
const LX51_TYPES = {
  bit: 'BIT',
  char: 'CHAR',
  'unsigned char': 'BYTE',
  int: 'INT',
  'unsigned int': 'WORD',
  long: 'LONG',
  float: 'FLOAT',
};

const columns = (width, ...cells) => `  ${cells.map((cell) => String(cell).padEnd(width)).join('')}`.trimEnd();
const byteOf = ({ space, address }) =>
  space !== 'bit' ? address : address < 0x80 ? 0x20 + (address >> 3) : address & 0xf8;
const bitOf = ({ space, address }) => (space === 'bit' ? `.${address & 7}` : '');

/** A page heading interrupts every table. */
function paged(linker, { modules }, layout, symbolTable) {
  const rows = [
    'INPUT MODULES INCLUDED:',
    ...modules.map(
      ({ name, source }) =>
        `  ${source?.replace(/.*\\(.*)\..*|(.*)\..*/, '.\\Objects\\$1$2.obj') ?? 'C:\\KEIL\\C51\\LIB\\C51S.LIB'} (${name})`,
    ),
    '',
    ...layout,
    '',
    'SYMBOL TABLE OF MODULE:  firmware (MAIN)',
    ...symbolTable.flat(Infinity),
  ];
  const heading = (page) => `${page > 1 ? '\f' : ''}${linker}          01/02/2020  10:00:00  PAGE ${page}`;
  return rows
    .flatMap((row, at) => (at % PAGE_LINES === 0 ? [heading(at / PAGE_LINES + 1), '', row] : row))
    .join('\r\n');
}

function segmentsOf({ modules, ramSegments }) {
  const code = modules.flatMap(({ pieces }) => pieces);
  return [
    ...ramSegments.map(({ name, start, end }) => ({ memory: 'DATA', name, start, size: end - start })),
    ...code.map(({ segment, start, bytes }) => ({ memory: 'CODE', name: segment ?? '', start, size: bytes.length })),
  ];
}

export function bl51Map(build) {
  const row = (value, kind, name = '') => columns(16, value ?? '-------', kind, name);
  const symbol = (kind) => (item) =>
    row(
      `${item.space[0].toUpperCase()}:${hexDigits(byteOf(item), 4)}H${bitOf(item)}`,
      kind ?? (item.isLocal ? 'SYMBOL' : 'PUBLIC'),
      item.name,
    );
  const piece = ({ function: name, parameters = [], locals, lines }) => {
    const lineRows = lines.map(({ address, line }) => row(`C:${hexDigits(address, 4)}H`, 'LINE#', line));
    if (!name) return lineRows;
    const block = locals ? [row(undefined, 'DO'), locals.map(symbol('SYMBOL')), row(undefined, 'ENDDO')] : [];
    return [
      row(undefined, 'PROC', name.toUpperCase()),
      parameters.map(symbol('SYMBOL')),
      block,
      lineRows,
      row(undefined, 'ENDPROC', name.toUpperCase()),
    ];
  };
  return paged(
    'BL51 BANKED LINKER/LOCATER V6.22',
    build,
    segmentsOf(build).map(({ memory, name, start, size }) =>
      columns(10, memory, `${hexDigits(start, 4)}H`, `${hexDigits(size, 4)}H`, name ? 'UNIT' : 'ABSOLUTE', name),
    ),
    build.modules.map(({ name, symbols, pieces }) => [
      row(undefined, 'MODULE', name),
      symbols.map(symbol()),
      pieces.map(piece),
      row(undefined, 'ENDMOD', name),
    ]),
  );
}

export function lx51Map(build) {
  const row = (...cells) => columns(12, ...cells);
  const inCode = (address) => `01${hexDigits(address, 6)}H`;
  const symbol = (kind) => (item) =>
    row(
      item.space === 'code' ? inCode(item.address) : `${hexDigits(byteOf(item), 8)}H${bitOf(item)}`,
      kind ?? (item.isLocal ? 'SYMBOL' : 'PUBLIC'),
      item.space.toUpperCase(),
      LX51_TYPES[item.type] ?? '---',
      item.name,
    );
  const piece = ({ function: name, start, parameters = [], locals, lines }) => {
    const block = (level, type, rows) => [
      row(inCode(start), 'BLOCK', 'CODE', type, `LVL=${level}`),
      rows,
      row('---', 'BLOCKEND', '---', '---', `LVL=${level}`),
    ];
    const lineRows = lines.map(({ address, line }) => row(inCode(address), 'LINE', 'CODE', '---', `#${line}`));
    const inner = locals ? block(1, 'NEAR LAB', locals.map(symbol('SYMBOL'))) : [];
    return lines.length > 0
      ? block(0, name ? '---' : 'NEAR LAB', [parameters.map(symbol('SYMBOL')), inner, lineRows])
      : [];
  };
  return paged(
    'LX51 LINKER/LOCATER V4.66.97.0',
    build,
    segmentsOf(build).map(({ memory, name, start, size }) =>
      row(...[start, start + size - 1, size].map((value) => `${hexDigits(value, 6)}H`), 'BYTE', 'UNIT', memory, name),
    ),
    build.modules.map(({ name, symbols, pieces }) => [
      row('---', 'MODULE', '---', '---', name),
      symbols.map(symbol()),
      pieces.map(piece),
    ]),
  );
}
