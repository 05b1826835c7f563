import { expect, it } from 'vitest';
import { isLoopback } from '../../../src/cli/server/guards.js';

it('knows loopback from names that only look like it', () => {
  const loopback = ['127.0.0.1', '127.8.9.10', 'LocalHost', '::1', '[::1]'];
  const others = ['', '0.0.0.0', '::', '127.0.0.1.example.com', 'localhost.example.com', '128.0.0.1'];
  expect([...loopback, ...others].filter(isLoopback)).toEqual(loopback);
});
