// Rewrites the files that come from the chip's tables. A test fails while one of them is stale.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './generated/files';

for (const [path, text] of Object.entries(generatedFiles())) writeFileSync(path, text);
