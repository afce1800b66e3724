import { contributes } from '../../package.json';

/** What VS Code would make of a line of a task's output. */
export function matchProblem(name: string, line: string) {
  const { regexp, ...groups } = contributes.problemMatchers.find((matcher) => matcher.name === name)!.pattern!;
  const match = new RegExp(regexp).exec(line);
  if (!match) return undefined;
  const captured = Object.entries(groups).filter(([, group]) => typeof group === 'number' && match[group]);
  return Object.fromEntries(captured.map(([key, group]) => [key, match[group as number]]));
}
