import { NET, type Change, type TraceWindow } from '../../protocol/views';
import type { Series } from './series';

const MOST_CHANGES_FOR_DUTY = 32;

/** Over whole periods from the first change on, so that it does not depend on where a column ends. */
function dutyOf({ times, values, length }: Series, first: number, last: number): [duty: number] {
  const count = Math.min(last - first + 2, length - 1 - first, MOST_CHANGES_FOR_DUTY);
  const end = first + Math.max(1, count - (count % 2));
  let high = 0;
  for (let index = first; index < end; index++) if (values[index] & NET.high) high += times[index + 1] - times[index];
  return [Math.round((100 * high) / (times[end] - times[first])) / 100];
}

function rangeOf({ values }: Series, first: number, last: number): [lowest: number, highest: number] {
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
export function thin(series: Series, { from, to, columns }: TraceWindow, analog: boolean): Change[] {
  const { times, values, length } = series;
  const summaryOf = analog ? rangeOf : dutyOf;
  const width = (to - from) / columns;
  let index = series.indexAt(from);
  const changes: Change[] = [[times[index], values[index]]];
  for (index++; index < length && times[index] <= to; index++) {
    // Columns are counted from time 0, so that a moving picture does not shimmer.
    const first = index;
    index = Math.max(first, series.indexAt((Math.floor(times[first] / width) + 1) * width));
    if (index === first) changes.push([times[first], values[first]]);
    else changes.push([times[first], values[index], times[index], ...summaryOf(series, first, index)]);
  }
  if (index < length) changes.push([times[index], values[index]]);
  return changes;
}
