import { csv } from './csv.js';
import { jsonArray } from './json-array.js';
import { xlsx } from './xlsx.js';

/** By the value of `format` in a URL, which is also the file's extension. */
export const formats = { csv, xlsx, json: jsonArray };

export type ExportFormat = keyof typeof formats;

export const exportFormats = Object.keys(formats) as readonly ExportFormat[];

export function isExportFormat(name: unknown): name is ExportFormat {
  return exportFormats.includes(name as ExportFormat);
}
