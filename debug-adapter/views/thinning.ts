import type { Change, TraceWindow } from '../../protocol/views';
import type { Series } from './series';

function rangeOf(values: Float32Array, first: number, last: number): [lowest: number, highest: number] {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let index = first; index <= last; index++) {
    const value = values[index];
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  return [lowest, highest];
}

/** At most one entry for each column, and the changes on either side. Even the shortest pulse leaves an entry. */
export function thin(series: Series, { from, to, columns }: TraceWindow, withRange: boolean): Change[] {
  const { times, values, length } = series;
  const width = (to - from) / columns;
  let index = series.indexAt(from);
  const changes: Change[] = [[times[index], values[index]]];
  for (index++; index < length && times[index] <= to; index++) {
    // Columns are counted from time 0, so that a moving picture does not shimmer.
    const first = index;
    index = Math.max(first, series.indexAt((Math.floor(times[first] / width) + 1) * width));
    if (index === first) changes.push([times[first], values[first]]);
    else if (withRange) changes.push([times[first], values[index], times[index], ...rangeOf(values, first, index)]);
    else changes.push([times[first], values[index], times[index]]);
  }
  if (index < length) changes.push([times[index], values[index]]);
  return changes;
}
