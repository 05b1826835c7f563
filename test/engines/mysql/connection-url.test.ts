import knex from 'knex';
import { describe, expect, it } from 'vitest';
import { engineFor } from '../../../src/engines/index.js';
import { readConnectionUrl } from '../../../src/engines/mysql/connection-url.js';
import { createFolder } from '../../support/folders.js';
import { freePort } from '../../support/ports.js';

// These only read URLs. tls.slow.test.ts connects with them.
const read = (query: string, host = 'db.example') => readConnectionUrl(`mariadb://app:secret@${host}/shop?${query}`);

describe('a mysql:// URL', () => {
  it.each([
    ['', 'optional'],
    ['ssl-mode=DISABLED', 'none'],
    ['sslmode=prefer', 'optional'],
    ['ssl-mode=REQUIRED', 'unverified'],
    ['useSSL=true', 'unverified'],
    ['tls=skip-verify', 'unverified'],
    ['sslaccept=accept_invalid_certs', 'unverified'],
    ['sslMode=VERIFY_CA', 'authority'],
    ['ssl_mode=verify_identity', 'name'],
    ['sslmode=verify-full', 'name'],
    ['sslaccept=strict', 'name'],
    ['ssl=true', 'name'],
    ['useSSL=false&ssl-mode=REQUIRED', 'unverified'],
  ])('with "%s" has TLS: %s', (query, expected) => {
    const { options, tlsIsOptional } = read(query);
    const ssl: any = options.ssl;
    const checked = ssl?.verifyIdentity ? 'name' : ssl?.rejectUnauthorized ? 'authority' : 'unverified';
    expect(tlsIsOptional ? 'optional' : ssl ? checked : 'none').toBe(expected);
    expect(options.uri).toBe('mysql://app:secret@db.example/shop');
  });

  it("checks the server against an authority that it names, also in Prisma's way", () => {
    const file = `${createFolder({ 'ca.pem': 'CERTIFICATE' })}/ca.pem`;
    for (const name of ['ssl-ca', 'sslcert']) {
      expect(read(`${name}=${file}`).options.ssl).toMatchObject({ ca: 'CERTIFICATE', rejectUnauthorized: true });
    }
  });

  it("leaves mysql2's own options to it, and drops those of Prisma's pool", () => {
    const { options, tlsIsOptional } = read('ssl={"minVersion":"TLSv1.3"}&charset=latin1&connection_limit=5');
    expect([...new URL(options.uri!).searchParams.keys(), options.ssl, tlsIsOptional]).toEqual([
      'ssl',
      'charset',
      undefined,
      false,
    ]);
  });

  it.each([
    ['ssl-mode=REQUIRE_IT', 'cannot honour ssl-mode=REQUIRE_IT'],
    ['tls-version=TLSv1.3', 'cannot honour tls-version=TLSv1.3'],
    ['sslpassword=hidden', 'cannot honour sslpassword in'],
    ['ssl-ca=missing.pem', 'Cannot read missing.pem'],
    ['ssl={}&ssl-mode=DISABLED', 'both ssl and ssl-mode'],
  ])('with "%s" is refused', (query, message) => {
    expect(() => read(query)).toThrow(message);
  });

  it('cannot have an identity verified by address', () => {
    expect(() => read('ssl-mode=VERIFY_IDENTITY', '127.0.0.1')).toThrow('Put its name in place of 127.0.0.1');
  });

  it("lets the server's key be fetched in plain text on loopback alone", () => {
    const hosts = ['localhost', '127.0.0.1', '[::1]', 'db.example', '127.example'];
    expect(hosts.map((host) => read('', host).options.allowPublicKeyRetrieval)).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  it("is refused in a host's own Knex, where mysql2 would drop its request for TLS", async () => {
    const url = `mysql://root@127.0.0.1:${await freePort()}/shop?ssl-mode=REQUIRED`;
    for (const connection of [url, { uri: url }]) {
      await expect(engineFor(knex({ client: 'mysql2', connection }))).rejects.toThrow('mysql2 ignores ssl-mode');
    }
  });
});
