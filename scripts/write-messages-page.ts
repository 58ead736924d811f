/** npm run docs:messages */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messagesPage } from './messages/page';

writeFileSync(join(__dirname, '../docs/messages.md'), messagesPage());
