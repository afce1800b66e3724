import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { SymbolKind } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { generateHeader } from '../../chip/headers';
import { partNamed } from '../../chip/parts';
import { editorForSuite } from './editor';

describe('navigation in assembly', () => {
  const editor = editorForSuite();
  const places = async (document, method, params?) =>
    (await document.ask(`textDocument/${method}`, params))
      .map(({ uri, range: { start } }) => `${basename(uri)}:${start.line}:${start.character}`)
      .sort();
  async function renamed(file, source, newName) {
    const { ask, document, uri } = editor.open(file, source);
    return TextDocument.applyEdits(document, (await ask('textDocument/rename', { newName })).changes[uri]);
  }

  it('finds a definition and its references in any letter case, but not in comments or strings', async () => {
    const document = editor.open('a.a51', "Loop:\tNOP ; loop\r\n\tDB 'loop'\r\n\tSJMP\tLO‸OP\r\n");
    assert.deepEqual(await places(document, 'definition'), ['a.a51:0:0']);
    assert.deepEqual(await places(document, 'references'), ['a.a51:0:0', 'a.a51:2:6']);
    assert.deepEqual(await places(document, 'references', { context: { includeDeclaration: false } }), ['a.a51:2:6']);
  });

  const ENCODINGS = {
    'Windows-1252': Buffer.from('/* Größe */ LED BIT P1.0', 'latin1'),
    'UTF-16': Buffer.from('\ufeff/* Größe */ LED BIT P1.0', 'utf16le'),
    'UTF-8 with a byte-order mark': Buffer.from('\ufeff/* Größe */ LED BIT P1.0'),
  };
  for (const [encoding, bytes] of Object.entries(ENCODINGS)) {
    it(`finds the right column in an included file in ${encoding}`, async () => {
      await editor.useFiles({ 'pins.inc': bytes });
      const document = editor.open('a.a51', '$INCLUDE (PINS.INC)\n CPL L‸ED');
      assert.deepEqual(await places(document, 'definition'), ['pins.inc:0:12']);
    });
  }

  it('reads an included file in GBK, where a character can end in the byte of a backslash', async () => {
    await editor.useFiles({ 'pins.inc': Buffer.from('; \xb6\xa8\xca\xb1\x95\x5c\r\nLED BIT P1.0', 'latin1') });
    const document = editor.open('a.a51', '$INCLUDE (pins.inc)\n CPL L‸ED');
    assert.deepEqual(await places(document, 'definition'), ['pins.inc:1:0']);
  });

  it("follows a public name across modules, and leaves another module's private one alone", async () => {
    await editor.useFiles({ 'wait.a51': 'PUBLIC delay\ndelay: RET', 'other.a51': 'delay: SJMP delay' });
    const document = editor.open('a.a51', 'EXTRN CODE (delay)\n CALL del‸ay');
    assert.deepEqual(await places(document, 'definition'), ['wait.a51:1:0']);
    const { changes } = await document.ask('textDocument/rename', { newName: 'pause' });
    assert.deepEqual(Object.keys(changes).sort(), [editor.uriOf('a.a51'), editor.uriOf('wait.a51')]);
  });

  it('renames every use, and nothing else', async () => {
    assert.equal(await renamed('a.a51', 'n EQU 1 ; n\n MOV A,#‸N+nn', 'size'), 'size EQU 1 ; n\n MOV A,#size+nn');
    assert.equal(await renamed('a.a51', 'N EQU 1\n SETB P1.‸N', 'PIN'), 'PIN EQU 1\n SETB P1.PIN');
    assert.equal(await renamed('a.asm', 'x:\n1$: sjmp ‸1$\ny:\n1$: sjmp 1$', '2$'), 'x:\n2$: sjmp 2$\ny:\n1$: sjmp 1$');
    assert.equal(
      await renamed('a.a51', 'x EQU 1\nM MACRO x\n INC ‸x\n ENDM\n DB x', 'y'),
      'x EQU 1\nM MACRO y\n INC y\n ENDM\n DB x',
    );
  });

  it('refuses a new name that would break the program', async () => {
    const REASONS = { mov: /reserves/, R7: /reserves/, scon: /register/, tr0: /bit/, TWO: /already/, '1x': /letter/ };
    for (const [name, reason] of Object.entries(REASONS)) {
      await assert.rejects(renamed('a.a51', 'o‸ne: NOP\ntwo: NOP', name), reason);
    }
  });

  it("refuses to rename what is not the user's", async () => {
    await editor.useFiles({ 'p89lpc917.inc': generateHeader(partNamed('917'), 'a51') });
    await assert.rejects(renamed('a.a51', '$INCLUDE (p89lpc917.inc)\n INC W‸DL', 'x'), /part's header/);
    await assert.rejects(renamed('a.a51', ' CALL else‸where', 'x'), /not defined/);
  });

  it('refuses to rename a name that C also uses', async () => {
    await editor.useFiles({ 'main.c': 'extern void delay(void); /* wait */' });
    const source = ' .area CSEG\n_delay:: nop\n_wait:: ret';
    await assert.rejects(renamed('a.asm', source.replace('_d', '_‸d'), '_pause'), /main\.c/);
    assert.match(await renamed('a.asm', source.replace('_w', '_‸w'), '_pause'), /_pause::/);
  });

  it('outlines constants, variables, tables and routines', async () => {
    const source = 'N EQU 3\nLED BIT P1.0\ncount: DS 1\nmain:\n NOP\n RET\ntable: DB 1';
    const symbols = await editor.open('a.a51', source).ask('textDocument/documentSymbol');
    assert.deepEqual(
      symbols.map(({ name, kind, range }) => [name, kind, range.start.line, range.end.line]),
      [
        ['N', SymbolKind.Constant, 0, 0],
        ['LED', SymbolKind.Boolean, 1, 1],
        ['count', SymbolKind.Variable, 2, 2],
        ['main', SymbolKind.Function, 3, 5],
        ['table', SymbolKind.Array, 6, 6],
      ],
    );
  });

  it('leaves C to the C extension', async () => {
    const document = editor.open('a.c', 'int x;\nint f(void) { return ‸x; }');
    for (const method of ['definition', 'references', 'documentSymbol', 'prepareRename']) {
      assert.equal(await document.ask(`textDocument/${method}`), null);
    }
  });
});
