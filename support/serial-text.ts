const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const UNFINISHED_CHARACTER = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

/** From one character for each byte to text: UTF-8 where the bytes are that, and Latin-1 elsewhere. */
export function textOfBytes(bytes: string): string {
  return bytes.replace(UTF8_CHARACTER, (sequence) => Buffer.from(sequence, 'latin1').toString());
}

/** From text to one character for each byte of its UTF-8. */
export function bytesOfText(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** How many of these bytes can be shown without waiting for the rest of a character. */
export function finishedLength(bytes: string): number {
  return bytes.length - (UNFINISHED_CHARACTER.exec(bytes.slice(-3))?.[0].length ?? 0);
}
