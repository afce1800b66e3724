/** A section of the README, with its heading. */
function sectionOf(readme: string, heading: string): string {
  const section = readme.split(/^(?=## )/m).find((text) => text.startsWith(`## ${heading}\n`));
  if (!section) throw new Error(`README.md has no section "${heading}".`);
  return section;
}

const START = `## Start

Open the Command Palette, and run one of these. The examples need no compiler.

- **LPC91x: Open the Examples**, and then press **F5**
- **LPC91x: New LPC91x Project**
- **LPC91x: Open the Manual**

For firmware that you have built, open one of its sources and press **F5**.

`;

/** The README for someone who has no clone. The Extensions view can neither show nor link to a file of the package. */
export function extensionPage(readme: string): string {
  const introduction = readme.slice(0, readme.search(/^## /m));
  return [introduction, START, sectionOf(readme, 'What you get'), sectionOf(readme, 'Licence')]
    .join('')
    .replace(/^!\[.*\n+/gm, '')
    .replace(/\[([^\]]+)\]\((?!https:)[^)]+\)/g, '$1');
}
