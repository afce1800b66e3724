import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRegistryFromGrammars } from 'vscode-tmgrammar-test/dist/common';
import { generatedFiles } from '../../scripts/generated/files';

const fromFile = (path, injectTo?) => {
  const content = readFileSync(path, 'utf8');
  return { grammar: { path, scopeName: JSON.parse(content).scopeName, injectTo }, content };
};

/** Stands in for the editor's own C grammar, which the injection must respect. */
const PLAIN_C = {
  scopeName: 'source.c',
  patterns: [
    { name: 'comment.line.c', begin: '//', end: '$' },
    { name: 'string.quoted.c', begin: '"', end: '"' },
  ],
};

const registry = createRegistryFromGrammars([
  fromFile('syntaxes/asm8051.tmLanguage.json'),
  fromFile('syntaxes/intel-hex.tmLanguage.json'),
  fromFile('syntaxes/c-8051.injection.tmLanguage.json', ['source.c']),
  { grammar: { path: 'c.json', scopeName: 'source.c' }, content: JSON.stringify(PLAIN_C) },
]);

/** Expects each text to be one token with that innermost scope, or, for an empty scope, to have none. */
async function expectScopes(scopeName, source, expected) {
  const grammar = await registry.loadGrammar(scopeName);
  const scopes = new Map();
  let state = null;
  for (const line of source.split('\n')) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const token of tokens) scopes.set(line.slice(token.startIndex, token.endIndex), token.scopes.at(-1));
  }
  for (const [text, scope] of Object.entries<string>(expected)) {
    if (scope === '') assert.equal(scopes.get(text) ?? scopeName, scopeName, text);
    else assert.ok(scopes.get(text)?.startsWith(scope), `${text} is ${scopes.get(text)}, not ${scope}`);
  }
}

describe('files generated from the chip tables', () => {
  for (const [path, text] of Object.entries(generatedFiles())) {
    it(`has ${path} up to date (npm run generate)`, () => assert.equal(readFileSync(path, 'utf8'), text));
  }
});

describe('the assembly grammar', () => {
  it('colours A51 source', () =>
    expectScopes(
      'source.asm8051',
      "$NOMOD51\n$INCLUDE (a.inc)\nLED BIT P1.3\nloop: MOV ADCON1,#0A5h ; it's MOV\n DB 'a;b'",
      {
        $NOMOD51: 'keyword.control.directive',
        '(a.inc)': 'string',
        LED: 'variable.other.constant',
        BIT: 'keyword.control.directive',
        P1: 'support.type.sfr',
        loop: 'entity.name.function.label',
        MOV: 'keyword.other.mnemonic',
        ADCON1: 'support.type.sfr',
        '0A5h': 'constant.numeric',
        "; it's MOV": 'comment',
        "'a;b'": 'string',
      },
    ));

  it('colours sdas source in lower case', () =>
    expectScopes(
      'source.asm8051',
      " .area CSEG (CODE)\n00101$: djnz r7,00102$\n setb tr0\n mov a,#'x ; it's\n add a,#0x1f",
      {
        '.area': 'keyword.control.directive',
        '00101$': 'entity.name.function.label',
        '00102$': 'entity.name.function.label',
        djnz: 'keyword.other.mnemonic',
        r7: 'variable.language.register',
        tr0: 'support.constant.bit',
        "'x": 'string',
        '0x1f': 'constant.numeric',
      },
    ));

  it('does not find a mnemonic, a register or a number inside a longer name', () =>
    expectScopes('source.asm8051', ' LCALL move_P1_10h', { move_P1_10h: 'variable.other' }));
});

describe('the Intel HEX grammar', () => {
  it('splits a record into its fields', () =>
    expectScopes('source.intel-hex', ':04FFF00063000000AA\n:00000001ff', {
      '04': 'constant.numeric.length',
      FFF0: 'entity.name.function.address',
      '63000000': 'string.unquoted.data',
      AA: 'comment.other.checksum',
      '01': 'keyword.control.record',
    }));

  it('marks a cut record and an unknown type', () =>
    expectScopes('source.intel-hex', ':01FFF000E32\n:00000009F7', {
      ':01FFF000E32': 'invalid',
      ':00000009F7': 'invalid',
    }));
});

describe('the injection into C', () => {
  it("colours both compilers' keywords", () =>
    expectScopes('source.c', '__sbit __at(1) x;\nsbit y = P1^3;\nchar code *p;\nvoid f() interrupt 1 using 2', {
      __sbit: 'storage.type.8051',
      __at: 'storage.modifier.8051',
      sbit: 'storage.type.8051',
      code: 'storage.modifier.8051',
      interrupt: 'storage.modifier.8051',
      using: 'storage.modifier.8051',
    }));

  it('leaves the same words alone as names, and in comments and strings', () =>
    expectScopes('source.c', 'int data = code * bit;\ninterrupt(3); // __code\n"__sfr"', {
      data: '',
      code: '',
      bit: '',
      interrupt: '',
      ' __code': 'comment',
      __sfr: 'string',
    }));

  it('colours inline assembly up to __endasm', () =>
    expectScopes('source.c', '__asm\n nop\n__endasm;\nret', { nop: 'keyword.other.mnemonic', ret: '' }));
});
