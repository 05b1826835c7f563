import type { Sample } from './sample.js';

/** A share of the sample with fewer records than this says too little to be shown. */
export const fewestRecords = 25;
/** No estimate claims to be closer than this, so none has more than three digits that count. */
const leastError = 0.01;

/** Rounds to the digits that mean something: 831,407 with an error of 1% is 830,000. */
export function rounded(value: number, relativeError: number): number {
  if (value === 0) return 0;
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  const step = Math.round(Math.log10(Math.abs(value) * Math.max(relativeError, leastError)));
  return Number(value.toPrecision(Math.max(1, magnitude - step + 1)));
}

/** The error of a figure that rests on so many of the sample's records. */
export function errorOfPart({ matches, error }: Sample, records: number): number {
  return Math.sqrt(error ** 2 + Math.max(0, 1 / Math.max(1, records) - 1 / matches));
}

/** How many records of the whole search so many of the sample stand for. */
export function scaledCount(sample: Sample, records: number): number {
  return Math.round(rounded(records * sample.weight, errorOfPart(sample, records)));
}
