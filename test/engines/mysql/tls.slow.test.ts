import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { connect } from '../../../src/engines/index.js';
import { atEndOfFile } from '../../support/cleanup.js';
import { createFolder } from '../../support/folders.js';
import { hasMariadb, runMariadbScript } from '../../support/mariadb.js';
import { startMariadb } from '../../support/mariadb-server.js';
import { findProgram } from '../../support/programs.js';

const program = hasMariadb && findProgram('openssl') && (process.env.TEST_MYSQLD || findProgram('mariadbd'));

describe.skipIf(!program)('logging in by URL', () => {
  const folder = createFolder();
  const servers: Record<string, string> = {};
  beforeAll(async () => {
    const certify = (name: string, subject: string, rest = '') => {
      const command = `req -x509 -newkey rsa:2048 -nodes -days 2 -keyout ${name}.key -out ${name}.pem -subj /CN=${subject} ${rest}`;
      execFileSync('openssl', command.trim().split(' '), { cwd: folder, stdio: 'pipe' });
    };
    certify('ca', 'authority');
    certify('other', 'stranger');
    certify('server', 'localhost', '-CA ca.pem -CAkey ca.key');
    certify('client', 'client', '-CA ca.pem -CAkey ca.key');
    const settings = {
      secure: [`ssl-ca=${folder}/ca.pem`, `ssl-cert=${folder}/server.pem`, `ssl-key=${folder}/server.key`],
      plain: [process.env.TEST_MYSQLD ? 'tls-version=' : 'skip-ssl'],
    };
    const start = async ([name, own]: [string, string[]]) => {
      const server = await startMariadb(program as string, own);
      atEndOfFile(server.close);
      servers[name] = server.url;
    };
    await Promise.all(Object.entries(settings).map(start));
  });

  let accounts = 0;
  /** Logs in as a new account, whose password MySQL has not cached. Gives whether the connection is encrypted. */
  async function logIn(server: string, query = '', { hostname = '127.0.0.1', demands = '' } = {}): Promise<boolean> {
    const username = `user${accounts++}`;
    const creating = ['127.0.0.1', 'localhost'].map(
      (host) => `CREATE USER ${username}@'${host}' IDENTIFIED BY 'p@ss' ${demands}`,
    );
    await runMariadbScript(servers[server]!, creating.join(';'));
    const db = connect(
      Object.assign(new URL(servers[server]!), { username, password: 'p%40ss', hostname, search: query }).href,
    );
    const [[{ Value }]] = await db.raw("SHOW SESSION STATUS LIKE 'Ssl_cipher'").finally(() => db.destroy());
    return Value !== '';
  }

  it('uses TLS where the server has it, and plain text where not', async () => {
    expect([await logIn('secure'), await logIn('plain'), await logIn('secure', 'ssl-mode=DISABLED')]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('never goes without TLS that is required', async () => {
    expect(await logIn('secure', 'ssl-mode=REQUIRED')).toBe(true);
    await expect(logIn('plain', 'ssl-mode=REQUIRED')).rejects.toThrow('does not support secure connection');
  });

  it("checks the server's certificate on request", async () => {
    expect(await logIn('secure', `ssl-mode=VERIFY_CA&ssl-ca=${folder}/ca.pem`)).toBe(true);
    expect(await logIn('secure', `ssl-mode=VERIFY_IDENTITY&ssl-ca=${folder}/ca.pem`, { hostname: 'localhost' })).toBe(
      true,
    );
    await expect(logIn('secure', `ssl-ca=${folder}/other.pem`)).rejects.toThrow('certificate');
    await expect(logIn('secure', 'ssl-mode=VERIFY_CA')).rejects.toThrow('certificate');
  });

  it("shows the client's certificate to an account that demands one", async () => {
    const demands = 'REQUIRE X509';
    expect(await logIn('secure', `ssl-cert=${folder}/client.pem&ssl-key=${folder}/client.key`, { demands })).toBe(true);
    await expect(logIn('secure', '', { demands })).rejects.toThrow('Access denied');
  });
});
