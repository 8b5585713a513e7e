// `episweep serve`: coordinates a campaign for workers that are started separately.
import { realpathSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import type { Campaign } from '@episweep/campaign';
import {
  type AccessFile,
  readAccessFile,
  RunningJob,
  watchWorkers,
  writeAccessFile,
} from '@episweep/cluster';
import {
  type Address,
  isIpv6,
  isLoopback,
  isWildcard,
  parseAddress,
} from '@episweep/cluster/address';
import { inheritSecrets, newSecrets } from '@episweep/cluster/secrets';
import { Coordinator, type Outcome } from '@episweep/coordinator';
import { readCampaign } from '@episweep/library/read-campaign';
import { catalogueWith } from '@episweep/library/user-models';
import { EpisweepError, shellWord } from '@episweep/model';
import { accessPath, campaignIn, inspectFolder } from '@episweep/store';
import { availableThreads } from '@episweep/worker/machine';
import { inJob } from '../in-job.js';
import { runInTerminal } from '../run-in-terminal.js';
import { stamped, tell, terminal } from '../terminal/output.js';
import { watchPatience } from '../worker-patience.js';

export interface ServeOptions {
  readonly out: string;
  readonly listen?: Address;
  readonly advertise?: Address;
  readonly access?: string;
  readonly model?: string;
  /** How long a worker may be silent before its shards go to others, in seconds. */
  readonly lease: number;
  /** How long to go on without a worker, in seconds. By default there is no end. */
  readonly patience?: number;
  readonly set?: readonly string[];
  /** Set by the batch script of `episweep submit`. */
  readonly inJob?: boolean;
}

export async function serve(path: string | undefined, options: ServeOptions): Promise<void> {
  if (!options.inJob) return coordinate(path, options);
  const job = new RunningJob(options.out, 'coordinator');
  await inJob(job, () => coordinate(path, options, job));
}

async function coordinate(
  path: string | undefined,
  options: ServeOptions,
  job?: RunningJob,
): Promise<void> {
  const campaign = await chooseCampaign(path, options);
  const givenAccess = options.access === undefined ? undefined : requireAccessFile(options.access);
  const { advertise } = options;
  const listen = chooseListenAddress(
    options,
    advertise ?? parseAddress(givenAccess?.address ?? ''),
  );
  const port = listen.port ?? parseAddress(givenAccess?.address ?? '')?.port ?? 0;
  const accessFilePath = options.access ?? accessPath(options.out);

  const { module } = campaign.model;
  // A worker trusts only a module's real path. A program runs in the folder that the user named.
  const modelPath = module && (module.isProgram ? module.path : realpathSync(module.path));

  await runInTerminal(
    campaign,
    options.out,
    availableThreads(),
    async ({ study, estimator, folder, display, signal }) => {
      const secrets = givenAccess ?? inheritSecrets(accessFilePath) ?? (await newSecrets());
      const log = (line: string): void => display.log(stamped(line));
      const coordinator = await Coordinator.start({
        study,
        estimator,
        folder,
        host: listen.host,
        port,
        token: secrets.token,
        tls: secrets,
        leaseMs: 1000 * options.lease,
        log,
        warn: (message) => log(`warning: ${message}`),
      });
      const host = advertise?.host ?? (isWildcard(listen) ? hostname() : listen.host);
      const address = givenAccess?.address ?? `${host}:${advertise?.port ?? coordinator.port}`;
      try {
        if (!givenAccess) writeAccessFile(accessFilePath, address, secrets, modelPath);
      } catch (error) {
        await coordinator.close();
        throw error;
      }
      const reach = isLoopback(listen) ? ', for this machine only (see --listen)' : '';
      tell(
        `Listening on ${listen.host}:${coordinator.port}${reach}. Workers will call ${address}; start each with:`,
      );
      const modelOption = modelPath ? ` --model ${shellWord(modelPath)}` : '';
      tell(`  episweep work --access ${shellWord(accessFilePath)}${modelOption}`);
      display.start(() => coordinator.progress());
      const { patience } = options;
      if (job)
        return runWatching(
          coordinator,
          (stop) => watchWorkers(job, coordinator, log, stop),
          signal,
        );
      if (patience)
        return runWatching(
          coordinator,
          (stop) => watchPatience(coordinator, patience, stop),
          signal,
        );
      return coordinator.run(signal);
    },
  );
}

/** `called` is the address that workers will call, if the user has given one. */
function chooseListenAddress({ listen, inJob }: ServeOptions, called?: Address): Address {
  // `[::]` admits IPv4 too, and a node's name may stand for either kind of address.
  if (inJob) {
    const addresses = Object.values(networkInterfaces()).flat();
    return { host: addresses.some((each) => each?.family === 'IPv6') ? '[::]' : '0.0.0.0' };
  }
  if (!called || !isIpv6(called)) return listen ?? { host: '127.0.0.1' };
  if (!listen) return { host: '[::1]' };
  return isWildcard(listen) ? { ...listen, host: '[::]' } : listen;
}

/** Runs a coordinator beside a watch, which ends it if no worker can come. */
async function runWatching(
  coordinator: Coordinator,
  watch: (signal: AbortSignal) => Promise<never>,
  signal: AbortSignal,
): Promise<Outcome> {
  // When either the coordinator or the watch ends, the other is stopped.
  const stopBoth = new AbortController();
  const outcome = coordinator.run(AbortSignal.any([signal, stopBoth.signal]));
  watch(stopBoth.signal).catch((error: unknown) => stopBoth.abort(error));
  return outcome.finally(() => stopBoth.abort());
}

async function chooseCampaign(
  path: string | undefined,
  { out, set, model }: ServeOptions,
): Promise<Campaign> {
  if (path !== undefined) return readCampaign(path, set, terminal);
  if (set) throw new EpisweepError('input', '--set needs a campaign file to change');
  return campaignIn(out, (await inspectFolder(out)).started, catalogueWith(model));
}

function requireAccessFile(path: string): AccessFile {
  const access = readAccessFile(path);
  if (access) return access;
  throw new EpisweepError(
    'input',
    `cannot read ${path}: no such file. "episweep access" makes one.`,
  );
}
