import { NET, type BoardView, type PinView } from '../../protocol/views';
import { NANOSECONDS_PER_SECOND } from '../../support/quantity';
import type { Debuggee } from '../debuggee';
import { isAnalog, type Recorder } from './recorder';
import type { Series } from './series';

/** In the host's nanoseconds: a few periods within this time are a blur. */
const GLANCE = 100_000_000;
const FEWEST_PERIODS = 2;
const MOST_CHANGES_MEASURED = 512;

/** Over the last whole periods, if the signal is still going. */
function togglingOf({ times, values }: Series, last: number, now: number, span: number): PinView['toggling'] {
  let periods = -1;
  let [start, end, high, highInPeriods] = [0, 0, 0, 0];
  for (let index = last; index > Math.max(0, last - MOST_CHANGES_MEASURED) && times[index] >= now - span; index--) {
    if ((values[index] & NET.high) === 0) continue;
    if (periods >= 0) high += times[index + 1] - times[index];
    if ((values[index - 1] & NET.high) !== 0) continue;
    if (++periods === 0) end = times[index];
    [start, highInPeriods] = [times[index], high];
  }
  if (periods < FEWEST_PERIODS) return undefined;
  return { hertz: (periods * NANOSECONDS_PER_SECOND) / (end - start), duty: highInPeriods / (end - start) };
}

export function boardViewOf({ machine, runner, settings }: Debuggee, recorder: Recorder): BoardView {
  const { chip, part, nets, board, time } = machine;
  const active = chip.activeFunctions();
  const span = runner.state === 'running' ? GLANCE * Math.min(runner.speed, 1) : 0;
  const pins = chip.ports.pins.map(({ info, net, mode }): PinView => {
    const series = recorder.seriesOf(info.name);
    const analog = isAnalog(net, nets.vdd);
    return {
      name: info.name,
      number: info.number,
      functions: info.functions,
      activeFunctions: info.functions.filter((name) => active.has(name)),
      mode,
      level: net.level,
      volts: net.volts,
      analog,
      conflict: net.conflict,
      drive: board.driveOf(info.name),
      toggling: series && !analog ? togglingOf(series, series.indexAt(time), time, span) : undefined,
    };
  });
  const { name: device, vddPin, vssPin } = part;
  return {
    device,
    vdd: nets.vdd,
    vddPin,
    vssPin,
    pins,
    parts: board.parts.map((it) => it.view()),
    file: settings.board,
  };
}
