import assert from 'node:assert/strict';
import { join } from 'node:path';
import { decodeText, readTextFile } from '../../support/text-file';
import { scratchFolder } from '../scratch-folder';

describe('text files', () => {
  const text = 'wait: 10µs\nname: café\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  const forms = {
    'UTF-8': Buffer.from(text),
    'UTF-8 with a byte-order mark': Buffer.from(`\ufeff${text}`),
    'UTF-16 LE with a mark': utf16(`\ufeff${text}`),
    'UTF-16 BE with a mark': utf16(`\ufeff${text}`).swap16(),
    'UTF-16 LE without a mark': utf16(text),
    'UTF-16 BE without a mark': utf16(text).swap16(),
    'Windows-1252': Buffer.from(text, 'latin1'),
    'CR LF': Buffer.from(text.replaceAll('\n', '\r\n')),
    'CR alone': Buffer.from(text.replaceAll('\n', '\r')),
    'a final Ctrl-Z': Buffer.from(`${text}\x1a\x1a\r\n`),
  };
  for (const [form, bytes] of Object.entries(forms)) {
    it(`read the same in ${form}`, () => assert.equal(decodeText(bytes), text));
  }

  it('keep their lines and ASCII in GBK', () => {
    const lines = decodeText(Buffer.from([0x2f, 0x2f, 0xd6, 0xd0, 0xce, 0xc4, 0x0d, 0x0a, 0x78])).split('\n');
    assert.deepEqual([lines.length, lines[1]], [2, 'x']);
  });

  it('are refused by name when missing, a folder or too large', () => {
    const folder = scratchFolder({ files: { big: Buffer.alloc(3000) } });
    assert.throws(() => readTextFile(join(folder, 'gone.yaml')), /gone\.yaml: There is no such file/);
    assert.throws(() => readTextFile(folder), /This is a folder/);
    assert.throws(() => readTextFile(join(folder, 'big'), 2048), /has 3 kB; the limit is 2 kB/);
  });
});
