/**
 * A small Keil project, compiled by us in C51's manner. A body pairs each source line with its instructions.
 * Types are C's names for the basic ones, or `{ array, of }`, `{ pointer, to }`, `{ struct, size, members }`
 * and `{ firstBit, width }`.
 */

const SAMPLE = {
  struct: 'sample',
  size: 4,
  members: [
    { name: 'level', offset: 0, type: 'int' },
    { name: 'channel', offset: 2, type: 'unsigned char' },
    { name: 'valid', offset: 3, type: { firstBit: 0, width: 1 } },
    { name: 'gain', offset: 3, type: { firstBit: 1, width: 3 } },
  ],
};
const TEXT = { pointer: 'generic', to: 'char' };

const sources = {
  'Src/sample.h': `#include <REG917.H>
typedef unsigned int u16;
#define u8 unsigned char
struct sample { int level; u8 channel; u8 valid : 1; u8 gain : 3; };
u16 add(u16 a, u8 b);
char first(char *string);
`,
  'Src/Main.c': `#include "sample.h"
#include "timer.c"

sbit LED = P1^0;
u16 count;
long total;
float ratio;
struct sample last;
char *text;
bit ready;
char code greeting[] = "Hi!";

void main(void)
{
    char letter;
    total = -2;
    ratio = 1.5;
    last.level = 0x1234; last.channel = 3; last.valid = 1; last.gain = 5;
    text = greeting;
    letter = first(text);
    ready = 1;
    P1M1 = 0; TMOD = 0x02; ET0 = 1; EA = 1; TR0 = 1;
    while (1) {
        count = add(count, 3);
        LED = !LED;
    }
}
`,
  'Src/timer.c': `void timer0(void) interrupt 1 using 1
{
    static u8 ticks;
    ticks++;
}
`,
  'Src/Sums.c': `#include "sample.h"
static u8 calls;

u16 add(u16 a, u8 b)
{
    u16 sum = a + b;
    calls++;
    return sum;
}

char first(char *string)
{
    return *string;
}
`,
  'Start900.a51': `        NAME    ?C_STARTUP
RAMTOP  EQU     7FH
        CSEG    AT 0
        LJMP    STARTUP1
        RSEG    ?C_C51STARTUP
STARTUP1: MOV   R0,#RAMTOP
        CLR     A
CLEAR:  MOV     @R0,A
        DJNZ    R0,CLEAR
        MOV     SP,#?STACK-1
        LJMP    ?C_START
        END
`,
};

const variable = (name, space, address, type, more = {}) => ({ name, space, address, type, ...more });
const local = { isLocal: true };

const main = {
  name: 'MAIN',
  source: 'Src\\Main.c',
  symbols: [
    variable('P1', 'data', 0x90, 'unsigned char'),
    variable('LED', 'bit', 0x90, 'bit'),
    variable('count', 'data', 0x21, 'unsigned int'),
    variable('total', 'data', 0x23, 'long'),
    variable('ratio', 'data', 0x27, 'float'),
    variable('last', 'data', 0x2b, SAMPLE),
    variable('text', 'data', 0x2f, TEXT),
    variable('ready', 'bit', 0x00, 'bit'),
    variable('greeting', 'code', 'greeting', { array: 4, of: 'char' }),
  ],
  pieces: [
    { origin: 0x0b, body: [[0, 'LJMP timer0']] },
    {
      origin: 0x100,
      function: 'timer0',
      source: 'Src\\timer.c',
      locals: [variable('ticks', 'data', 0x32, 'unsigned char')],
      body: [
        [1, 'PUSH PSW | MOV PSW,#8'],
        [4, 'INC 32h'],
        [5, 'POP PSW | RETI'],
      ],
    },
    {
      function: 'main',
      locals: [variable('letter', 'data', 0x34, 'char')],
      body: [
        [13, ''],
        [14, ''],
        [16, 'MOV 23h,#0FFh | MOV 24h,#0FFh | MOV 25h,#0FFh | MOV 26h,#0FEh'],
        [17, 'MOV 27h,#3Fh | MOV 28h,#0C0h | MOV 29h,#0 | MOV 2Ah,#0'],
        [18, 'MOV 2Bh,#12h | MOV 2Ch,#34h | MOV 2Dh,#3 | MOV 2Eh,#0Bh'],
        [19, 'MOV DPTR,#greeting | MOV 2Fh,#0FFh | MOV 30h,DPH | MOV 31h,DPL'],
        [20, 'MOV R3,2Fh | MOV R2,30h | MOV R1,31h | LCALL _first | MOV 34h,R7'],
        [21, 'SETB 0'],
        [22, 'MOV P1M1,#0 | MOV TMOD,#2 | SETB ET0 | SETB EA | SETB TR0'],
        [23, ''],
        [24, 'again: MOV R6,21h | MOV R7,22h | MOV R5,#3 | LCALL _add | MOV 21h,R6 | MOV 22h,R7'],
        [25, 'CPL P1.0'],
        [26, 'SJMP again'],
      ],
    },
    { segment: '?CO?MAIN', body: [[0, "greeting: DB 'H','i','!',0"]] },
  ],
};

const sums = {
  name: 'SUMS',
  source: 'Src\\Sums.c',
  symbols: [variable('calls', 'data', 0x33, 'unsigned char', local)],
  pieces: [
    {
      function: '_add',
      parameters: [variable('a', 'data', 6, 'unsigned int'), variable('b', 'data', 5, 'unsigned char')],
      locals: [variable('sum', 'data', 0x35, 'unsigned int')],
      body: [
        [4, ''],
        [5, ''],
        [6, 'MOV A,R7 | ADD A,R5 | MOV 36h,A | CLR A | ADDC A,R6 | MOV 35h,A'],
        [7, 'INC 33h'],
        [8, 'MOV R6,35h | MOV R7,36h'],
        [9, 'RET'],
      ],
    },
    {
      function: '_first',
      parameters: [variable('string', 'data', 1, TEXT)],
      body: [
        [11, ''],
        [12, ''],
        [13, 'LCALL CLDPTR | MOV R7,A'],
        [14, 'RET'],
      ],
    },
  ],
};

const startUp = {
  name: '?C_STARTUP',
  source: 'Start900.a51',
  symbols: [
    variable('RAMTOP', 'number', 0x7f, undefined, local),
    variable('STARTUP1', 'code', 'STARTUP1', undefined, local),
    variable('CLEAR', 'code', 'CLEAR', undefined, local),
  ],
  pieces: [
    {
      segment: '?C_C51STARTUP',
      body: [
        [6, 'STARTUP1: MOV R0,#7Fh'],
        [7, 'CLR A'],
        [8, 'CLEAR: MOV @R0,A'],
        [9, 'DJNZ R0,CLEAR'],
        [10, 'MOV SP,#36h'],
        [11, 'LJMP main'],
      ],
    },
    { origin: 0, body: [[4, 'LJMP STARTUP1']] },
  ],
};

const library = {
  name: '?C?CLDPTR',
  symbols: [variable('?C?CLDPTR', 'code', 'CLDPTR')],
  pieces: [
    {
      origin: 0x40,
      segment: '?C?LIB_CODE',
      body: [[0, 'CLDPTR: MOV DPL,R1 | MOV DPH,R2 | CLR A | MOVC A,@A+DPTR | RET']],
    },
  ],
};

export const KEIL_SAMPLE = {
  sources,
  modules: [main, sums, startUp, library],
  ramSegments: [
    { name: '?DT?MAIN', start: 0x21, end: 0x33 },
    { name: '?DT?SUMS', start: 0x33, end: 0x34 },
    { name: '_DATA_GROUP_', start: 0x34, end: 0x37 },
    { name: '?STACK', start: 0x37, end: 0x38 },
  ],
};

/** The sample, changed. */
export function sampleWith(change) {
  const project = structuredClone(KEIL_SAMPLE);
  change(project, ...project.modules);
  return project;
}
