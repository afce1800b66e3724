import { isMap, isScalar, isSeq } from 'yaml';
import { InputError } from '../../support/input-error';
import { parseYaml } from '../../support/yaml-syntax';

/** Lines count from 1. */
interface OutlinedTest {
  readonly name: string;
  readonly line: number;
}

/** The named tests of a scenario; undefined while its text is not YAML. Running it finds all other faults. */
export function outlineOf(text: string): OutlinedTest[] | undefined {
  try {
    const { document, lines } = parseYaml('', text);
    const tests = document.get('tests');
    return (isSeq(tests) ? tests.items : []).flatMap((test) => {
      const name = isMap(test) ? test.get('name', true) : undefined;
      if (!isScalar(name) || typeof name.value !== 'string') return [];
      return { name: name.value, line: lines.linePos(name.range?.[0] ?? 0).line };
    });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
