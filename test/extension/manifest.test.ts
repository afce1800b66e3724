import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { CHECK_NAMES } from '../../chip/checks';
import { PART_NAMES } from '../../chip/parts';
import { DEFAULT_OUTPUT, DEFAULT_SOURCES } from '../../extension/build/definition';
import { SOURCE_LANGUAGES } from '../../extension/names';
import manifest from '../../package.json';

const { breakpoints, configuration, debuggers, taskDefinitions } = manifest.contributes;

describe("the extension's manifest", () => {
  it('names only files that exist', () => {
    const files = JSON.stringify(manifest).match(/(?<="(\.\/)?)(media|syntaxes|schemas|dist)\/[^"]+/g)!;
    assert.ok(files.includes(manifest.icon));
    const missing = files.filter((file) => !existsSync(file));
    assert.deepEqual(missing, []);
  });

  it('offers the parts that the tables have', () => {
    assert.deepEqual(configuration.properties['lpc91x.device'].enum, ['auto', ...PART_NAMES]);
    assert.deepEqual(debuggers[0].configurationAttributes.launch.properties.device.anyOf[0].enum, PART_NAMES);
  });

  it('offers the checks that the emulator has', () => {
    assert.deepEqual(debuggers[0].configurationAttributes.launch.properties.ignoreChecks.items.enum, CHECK_NAMES);
  });

  it('allows breakpoints and F5 in every language that the extension serves', () => {
    const breakable = breakpoints.map(({ language }) => language);
    assert.deepEqual(breakable, SOURCE_LANGUAGES);
    assert.deepEqual(debuggers[0].languages, [...SOURCE_LANGUAGES, 'intel-hex']);
  });

  it("states the build task's true defaults", () => {
    const { sources, output } = taskDefinitions[0].properties;
    assert.deepEqual([sources.default, output.default], [DEFAULT_SOURCES, DEFAULT_OUTPUT]);
  });
});
