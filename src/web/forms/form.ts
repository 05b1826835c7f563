import type { z } from 'zod';
import type { Messages } from '../messages/index.js';

/** Data, a zod schema, and the outcome of validating the one against the other. Subclasses replace `schema()`. */
export abstract class Form<Data, Cleaned = Data> {
  /** As it came in. */
  readonly data: Data;
  /** Filled by `validate`. */
  readonly errors: string[] = [];
  /** Set once the data has passed. */
  cleanedData?: Cleaned;
  protected readonly messages: Messages;

  constructor(data: Data, messages: Messages) {
    this.data = data;
    this.messages = messages;
  }

  /** An issue's message is shown as it is, unless it is the key of one of the page's messages. */
  abstract schema(): z.ZodType<Cleaned>;

  /** Sets `cleanedData` or `errors`, and says whether the data passed. */
  async validate(): Promise<boolean> {
    const { data, error } = await this.schema().safeParseAsync(this.data);
    this.cleanedData = data;
    for (const { message } of error?.issues ?? []) {
      this.errors.push(Object.hasOwn(this.messages, message) ? this.messages[message as keyof Messages] : message);
    }
    return !error;
  }
}
