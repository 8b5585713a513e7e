// `episweep serve`: coordinates a campaign for workers that are started separately.
import { hostname } from 'node:os';
import type { Campaign } from '@episweep/campaign';
import { type AccessFile, readAccessFile, writeAccessFile } from '@episweep/cluster';
import { type Address, isLoopback, isWildcard, parseAddress } from '@episweep/cluster/address';
import { inheritSecrets, newSecrets } from '@episweep/cluster/secrets';
import { shellWord } from '@episweep/cluster/shell';
import { Coordinator } from '@episweep/coordinator';
import { readCampaign } from '@episweep/library/read-campaign';
import { catalogueWith } from '@episweep/library/user-models';
import { EpisweepError } from '@episweep/model';
import { accessPath, campaignIn, inspectFolder } from '@episweep/store';
import { availableThreads } from '@episweep/worker/machine';
import { runInTerminal } from '../run-in-terminal.js';
import { stamped, tell, terminal } from '../terminal/output.js';

export interface ServeOptions {
  readonly out: string;
  readonly listen?: Address;
  readonly advertise?: Address;
  readonly access?: string;
  readonly model?: string;
  /** How long a worker may be silent before its shards go to others, in seconds. */
  readonly lease: number;
  readonly set?: readonly string[];
}

export async function serve(path: string | undefined, options: ServeOptions): Promise<void> {
  const campaign = await chooseCampaign(path, options);
  const givenAccess = options.access === undefined ? undefined : requireAccessFile(options.access);
  const { listen = { host: '127.0.0.1' }, advertise } = options;
  const port = listen.port ?? parseAddress(givenAccess?.address ?? '')?.port ?? 0;
  const accessFilePath = options.access ?? accessPath(options.out);

  await runInTerminal(
    campaign,
    options.out,
    availableThreads(),
    async ({ study, estimator, folder, display, signal }) => {
      const secrets = givenAccess ?? inheritSecrets(accessFilePath) ?? (await newSecrets());
      const coordinator = await Coordinator.start({
        study,
        estimator,
        folder,
        host: listen.host,
        port,
        token: secrets.token,
        tls: secrets,
        leaseMs: 1000 * options.lease,
        log: (line) => display.log(stamped(line)),
      });
      const host = advertise?.host ?? (isWildcard(listen) ? hostname() : listen.host);
      const address = givenAccess?.address ?? `${host}:${advertise?.port ?? coordinator.port}`;
      try {
        if (!givenAccess)
          writeAccessFile(accessFilePath, address, secrets, campaign.model.module?.path);
      } catch (error) {
        await coordinator.close();
        throw error;
      }
      const reach = isLoopback(listen) ? ', for this machine only (see --listen)' : '';
      tell(
        `Listening on ${listen.host}:${coordinator.port}${reach}. Workers will call ${address}; start each with:`,
      );
      tell(`  episweep work --access ${shellWord(accessFilePath)}`);
      display.start(() => coordinator.progress());
      return coordinator.run(signal);
    },
  );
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
