import { InvalidArgumentError, Option } from 'commander';

export type Pairs = Readonly<Record<string, string>>;

/** An option that is given once for each `name=value`. */
export function pairsOption(flag: string, form: string, description: string): Option {
  return new Option(`${flag} <${form}>`, `${description}; may be repeated`).argParser((text, earlier?: Pairs) => {
    const [, name, value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
    if (!name || !value) throw new InvalidArgumentError(`It must have the form ${form}.`);
    return { ...earlier, [name]: value };
  });
}

export function modelOption(): Option {
  return pairsOption('--model', 'app.model=table', 'the table of a Django model');
}
