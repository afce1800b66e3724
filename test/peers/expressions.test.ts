import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { debuggee } from '../firmware/harness/debuggee';
import { hexFile } from '../hex-file';
import { scratchFolder } from '../scratch-folder';

const OPERATORS = ['+', '-', '*', '&', '|', '^', '<', '<=', '>', '>=', '==', '!=', '&&', '||'];
const TYPES = ['char', 'int', 'long', 'long long'].flatMap((size) => [`signed ${size}`, `unsigned ${size}`]);

const from = (format, ...parts) => fc.tuple(...parts).map((values) => format(...values));
const anyOf = (list) => fc.constantFrom(...list);

const literal = from(
  (number, isHex, suffix) => (isHex ? `0x${number.toString(16)}` : number) + suffix,
  fc.oneof(fc.nat(300), fc.nat(0xffff), fc.nat(0xffffffff)),
  fc.boolean(),
  anyOf(['', '', 'u', 'L', 'UL']),
);

/** Runs of operators have no brackets, so precedence counts. No divisor is 0 and no shift too wide, which C leaves open. */
const { expression } = fc.letrec((tie) => ({
  operand: fc.oneof(
    { maxDepth: 3 },
    literal,
    from((inner) => `(${inner})`, tie('expression')),
    from(
      (prefix, operand) => `${prefix} ${operand}`,
      anyOf(['-', '~', '!', ...TYPES.map((type) => `(${type})`)]),
      tie('operand'),
    ),
    from((a, operator, b) => `(${a} ${operator} ${b})`, tie('operand'), anyOf(['/', '%']), anyOf(['3', '-7', '10u'])),
    from((a, operator, b) => `(${a} ${operator} ${b})`, tie('operand'), anyOf(['<<', '>>']), fc.nat(15)),
    from((a, b, c) => `(${a} & 1 ? ${b} : ${c})`, literal, tie('operand'), tie('operand')),
  ),
  expression: from(
    (first, rest) => [first, ...rest.flat()].join(' '),
    tie('operand'),
    fc.array(fc.tuple(anyOf(OPERATORS), tie('operand')), { maxLength: 2 }),
  ),
}));

/** The claims that Clang does not accept. Its MSP430 has the 8051's sizes of int, long and float. */
function disputed(claims) {
  const files = {
    'claims.c': claims.map((claim) => `_Static_assert(${claim}, "");\n`).join(''),
    'compile_flags.txt': '--target=msp430\n-fwrapv\n-w\n',
  };
  const { stderr } = spawnSync('clangd', ['--check=claims.c', '--check-lines=1', '--log=error'], {
    cwd: scratchFolder({ files }),
    encoding: 'utf8',
  });
  return [...stderr.matchAll(/\] Line (\d+):/g)].map(([, line]) => claims[line - 1]);
}

describe('expressions', () => {
  it('have the value, size and sign that Clang gives them with an int of 16 bits', () => {
    const { value, plain } = debuggee(hexFile('SJMP $').program).frame();
    const texts = fc.sample(expression, { seed: 917, numRuns: 600 }).filter(({ length }) => length < 900);
    const claims = texts.map(
      (text) =>
        `(${text}) == ${plain(`(unsigned long long)(${text})`)}ULL && _Generic(${text}, ${value(text).typeName}: 1, default: 0)`,
    );
    // With the host's int this would hold, so it shows that Clang ran, and for the right target.
    const control = '300 * 300 == 90000';
    assert.deepEqual(disputed([...claims, control]), [control]);
  });
});
