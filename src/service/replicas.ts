import type { Knex } from 'knex';
import type { Engine } from '../engines/engine.js';
import { failureKindOf } from '../engines/failures.js';

/** Where a read goes. The primary has no `replica`. */
export interface Server {
  readonly name: string;
  readonly replica?: Knex;
}

export interface Servers {
  /**
   * Runs `attempt` on the replica that has least to do. If the fault lies with that server and the attempt is
   * `repeatable`, the others get their turn, and the primary last.
   */
  use<T>(attempt: (server: Server) => Promise<T>, repeatable: () => boolean): Promise<T>;
}

interface Replica extends Server {
  running: number;
  /** Set while it is passed over: when to ask it again. */
  probeAt?: number;
}

const primary: Server = { name: 'primary' };
const probeInterval = 2000;

export function serversOf(engine: Engine, dbs: readonly Knex[], connectTimeout: number): Servers {
  if (dbs.length === 0) return { use: (attempt) => attempt(primary) };
  const replicas: Replica[] = dbs.map((replica, index) => ({ name: `replica ${index + 1}`, replica, running: 0 }));

  const passOver = (server: Replica): void => {
    server.probeAt ??= performance.now() + probeInterval;
  };
  // It runs beside the searches, so that nobody waits for a server that may still be dead.
  const probe = (server: Replica): void => {
    server.probeAt = Number.POSITIVE_INFINITY;
    void engine
      .read({ replica: server.replica, timeout: connectTimeout }, async () => undefined)
      .catch(() => performance.now() + probeInterval)
      .then((next) => {
        server.probeAt = next;
      });
  };
  const choose = (tried: ReadonlySet<Replica>): Replica | undefined => {
    for (const server of replicas) if (server.probeAt && server.probeAt <= performance.now()) probe(server);
    const alive = replicas.filter((server) => !server.probeAt && !tried.has(server));
    const [chosen] = alive.sort((one, other) => one.running - other.running);
    // Going to the back makes replicas that are equally idle take turns.
    if (chosen) replicas.push(...replicas.splice(replicas.indexOf(chosen), 1));
    return chosen;
  };

  return {
    async use(attempt, repeatable) {
      const tried = new Set<Replica>();
      for (let server = choose(tried); server; server = choose(tried)) {
        tried.add(server);
        server.running++;
        try {
          return await attempt(server);
        } catch (error) {
          const kind = failureKindOf(error);
          if (kind === 'lost') passOver(server);
          // A replica also gives up statements that hold back its replay, and may lag behind a change of the schema.
          const ownFault = kind === 'lost' || kind === 'failed' || kind === 'misfit';
          if (!ownFault || !repeatable()) throw error;
        } finally {
          server.running--;
        }
      }
      return attempt(primary);
    },
  };
}
