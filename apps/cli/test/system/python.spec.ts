// Runs the code in docs/python.md. PYTHON may name an interpreter that has pandas and pyarrow.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { EPISWEEP, launch, ROOT } from '../command.js';

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const PAGE = readFileSync(join(ROOT, 'docs', 'python.md'), 'utf8');

const blocksIn = (language) =>
  Array.from(
    PAGE.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')),
    ([, code]) => code,
  );

const works = (program, ...words) => spawnSync(program, words).status === 0;
const canImport = (code) => works(PYTHON, '-c', code.match(/^import .*/gm)?.join('\n') ?? '');

/** Runs a script in a new folder, with the command on the PATH. */
async function runScript(interpreter, code) {
  const [bin, dir] = [scratch(), scratch({ script: code })];
  symlinkSync(EPISWEEP, join(bin, 'episweep'));
  const PATH = [bin, dirname(process.execPath), process.env.PATH].join(':');
  const result = await launch(dir, [interpreter, 'script'], { PATH, MPLBACKEND: 'Agg' }).done;
  expect(result.code, result.stderr).toBe(0);
  return { dir, stdout: result.stdout };
}

it('runs the Python of the manual', async () => {
  const blocks = blocksIn('python').filter(canImport);
  expect(blocks.length).toBeGreaterThanOrEqual(2);
  const checks = `
assert len(rows) == result["tables"]["points"]["rows"] == 10
assert rows[0]["spanning"] < 0.5 < rows[-1]["spanning"]
assert json.loads(episweep("plan", "-", "--json", campaign=campaign))["replicas"] == result["replicas"]
assert json.loads(episweep("status", "threshold", "--json"))["state"] == "complete"`;
  const { dir, stdout } = await runScript(PYTHON, blocks.join('\n') + checks);
  expect(stdout).toContain('100%');
  expect(existsSync(join(dir, 'threshold.png'))).toBe(blocks.join().includes('savefig'));
});

it.runIf(canImport('import pandas, pyarrow'))(
  'reads every table with pyarrow and pandas',
  async () => {
    const sizes = { size: [8, 12, 16], p: { from: 0.5, to: 0.7, step: 0.025 } };
    const campaigns = [
      {
        model: 'site-percolation',
        parameters: sizes,
        analysis: { scaling: { of: 'p', over: 'size' } },
      },
      { model: 'sir-spreading', replicas: 512, parameters: { size: 16, steps: 20, c: 0.2 } },
    ];
    const { stdout } = await runScript(
      PYTHON,
      `import json, subprocess, pandas, pyarrow, pyarrow.ipc
def episweep(*words, **more): return subprocess.run(["episweep", *words], stdout=subprocess.PIPE, check=True, **more).stdout
for campaign in json.loads('${JSON.stringify(campaigns)}'):
    result = json.loads(episweep("run", "-", "--json", "--out", campaign["model"], input=json.dumps(campaign).encode()))
    for name, table in result["tables"].items():
        show = lambda form: episweep("show", result["dir"], name, "--format", form)
        read = pyarrow.ipc.open_file(table["path"]).read_all()
        read.validate(full=True)
        assert read.to_pylist() == json.loads(show("json")), name
        assert read.equals(pyarrow.ipc.open_stream(show("arrow")).read_all(), check_metadata=True), name
        assert pandas.read_feather(table["path"]).shape == (table["rows"], read.num_columns), name
        print(name)`,
    );
    expect(stdout.split('\n')).toEqual(
      expect.arrayContaining(['points', 'series', 'critical', 'scaling']),
    );
  },
);

it.runIf(works('Rscript', '--version'))('runs the R of the manual', async () => {
  const check = 'stopifnot(nrow(points) == 10, all(points$spanning_se > 0))';
  const { dir } = await runScript('Rscript', `${blocksIn('r').join('\n')}${check}`);
  expect(existsSync(join(dir, 'threshold.pdf'))).toBe(true);
});
