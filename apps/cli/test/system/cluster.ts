import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratch } from '@episweep/model/test';
import { expect, onTestFinished, vi } from 'vitest';
import { EPISWEEP, launch, until } from '../command.js';

const configuration = (dir, host, { cpus = 2, settings = '' }) => `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=16817
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=${dir}/munge.sock,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=${dir}/state
SlurmdSpoolDir=${dir}/%n
SlurmctldPidFile=${dir}/ctld.pid
SlurmdPidFile=${dir}/%n.pid
SlurmctldLogFile=${dir}/ctld.log
SlurmdLogFile=${dir}/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
NodeName=n[1-2] NodeHostname=${host} NodeAddr=127.0.0.1 Port=[17001-17002] CPUs=${cpus} RealMemory=2000
PartitionName=debug Nodes=ALL Default=YES MaxTime=INFINITE State=UP
${settings}
`;

const BOOT = `set -e
ip link set lo up
ip addr add 127.0.0.2/8 dev lo
mungekey -c -k "$PWD/munge.key"
munged -F -f --key-file="$PWD/munge.key" --socket="$PWD/munge.sock" --pid-file="$PWD/munge.pid" --seed-file="$PWD/munge.seed" &
until [[ -S munge.sock ]]; do sleep 0.1; done
slurmctld -D &
slurmd -D -N n1 &
slurmd -D -N n2 &
touch booted
wait`;

/**
 * A real Slurm with two nodes of two cores, in network and process namespaces of its own. So it can
 * reach nothing else, and every job ends with the test. `settings` are further lines of slurm.conf.
 * A concurrent test passes its own `onFinished`.
 */
export async function startCluster(files, { onFinished = onTestFinished, ...options } = {}) {
  const home = scratch({}, onFinished);
  const dir = scratch(files, onFinished);
  for (const name of ['state', 'n1', 'n2']) mkdirSync(join(home, name));
  writeFileSync(join(home, 'slurm.conf'), configuration(home, hostname().split('.')[0], options));
  const env = { SLURM_CONF: join(home, 'slurm.conf'), PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const isolated = ['unshare', '--net', '--pid', '--mount-proc', '--fork', '--kill-child'];
  const { child, done } = launch(home, [...isolated, 'bash', '-c', BOOT], env, onFinished);
  await Promise.race([
    until(() => existsSync(join(home, 'booted'))),
    done.then(({ stderr }) =>
      expect.fail(`Slurm needs root, slurm-wlm, munge and iproute2:\n${stderr}`),
    ),
  ]);

  const init = execFileSync('pgrep', ['-P', String(child.pid)], { encoding: 'utf8' }).trim();
  const start = (...words) =>
    launch(
      dir,
      ['nsenter', '--target', init, '--net', '--pid', '--mount', `--wd=${dir}`, ...words],
      env,
      // It ends with the cluster's namespace.
      () => undefined,
    );
  const run = async (...words) => {
    const { code, stdout, stderr } = await start(...words).done;
    expect(code, stderr).toBe(0);
    return stdout;
  };
  while ((await start('sinfo', '-h', '-p', 'debug', '-o', '%D %t').done).stdout !== '2 idle\n')
    await sleep(200);
  return {
    dir,
    run,
    startProgram: start,
    start: (...args) => start(process.execPath, EPISWEEP, ...args),
    episweep: (...args) => run(process.execPath, EPISWEEP, ...args),
    queueEmpties: () => eventually(async () => (await run('squeue', '-h')) === ''),
  };
}

/** For conditions that cost a process to check. */
export const eventually = (condition) =>
  vi.waitUntil(condition, { timeout: 240_000, interval: 500 });

export function readLog(out, name) {
  const path = join(out, 'slurm', `${name}.log`);
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

export function jobId(out, role) {
  return readFileSync(join(out, 'slurm', `${role}.id`), 'utf8').trim();
}
