import type { TestResult } from '../protocol/scenario';
import { detailsOf, notesOn } from '../protocol/scenario-text';
import { printable } from '../support/format';
import { escapeMarkup } from '../support/markup';
import { textOfBytes } from '../support/serial-text';

export const JUNIT_START = '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="lpc91x"';

/** XML has no way to write most control characters, not even as references. */
const text = (raw: string): string => escapeMarkup(printable(raw).replace(/[\ufffe\uffff\p{Cs}]/gu, '\ufffd'));

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${text(String(value)).replaceAll('\n', '&#10;')}"`))
    .join('');
}

function totals(results: readonly TestResult[]) {
  const count = (status: TestResult['status']): number => results.filter((result) => result.status === status).length;
  const time = results.reduce((sum, { hostSeconds }) => sum + hostSeconds, 0).toFixed(3);
  return { tests: results.length, failures: count('failed'), errors: count('error'), time };
}

function testCase(result: TestResult): string[] {
  const { file, test, failure, error, uart, hostSeconds } = result;
  const element = (name: string, body: string, values = {}): string[] =>
    body === '' ? [] : [`      <${name}${attributes(values)}>${text(body)}</${name}>`];
  const details = detailsOf(result).join('\n');
  const message = failure ? `expected ${failure.expected}; actual: ${failure.actual}` : error?.message;
  const line = failure?.line ?? (error?.file === file ? error.line : undefined);
  return [
    `    <testcase${attributes({ name: test ?? file, classname: file, file, line, time: hostSeconds.toFixed(3) })}>`,
    ...(failure ? element('failure', details, { message, type: failure.step }) : []),
    ...(error ? element('error', details, { message, type: 'input' }) : []),
    ...element('system-out', textOfBytes(uart).replaceAll('\r\n', '\n')),
    ...element('system-err', notesOn(result).join('\n')),
    '    </testcase>',
  ];
}

/** A suite for each file. */
export function junitReport(results: readonly TestResult[]): string {
  const suites = [...new Set(results.map(({ file }) => file))].flatMap((name) => {
    const own = results.filter(({ file }) => file === name);
    return [
      `  <testsuite${attributes({ name, ...totals(own), skipped: 0 })}>`,
      ...own.flatMap(testCase),
      '  </testsuite>',
    ];
  });
  return [`${JUNIT_START}${attributes(totals(results))}>`, ...suites, '</testsuites>\n'].join('\n');
}
