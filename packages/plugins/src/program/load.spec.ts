import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runShard } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { expect, it, onTestFinished, vi } from 'vitest';
import { fillIn } from './command.js';
import { loadProgram } from './load.js';

const DESCRIPTION = `command: [sh, walk.py, {p}, "--table=table.dat", "{name}", "{seed}", "{replicas}"]
files: [data]
parameters: { p: { type: real, min: 0, max: 1 }, name: { type: text, default: a } }
columns: { spanning: Whether it spanned, mass: Sites reached }
transition: { control: p, crossing: spanning, level: 0.5, way: rising }
timeout: 60
`;

function load(changes = {}) {
  const dir = scratch();
  mkdirSync(join(dir, 'data'));
  const files = {
    'walk.yaml': DESCRIPTION,
    'walk.py': 'import os, lattice as l\n',
    'lattice.py': 'from rules import *\n',
    'rules.py': '',
    'table.dat': '1',
    'data/more.dat': '2',
    'notes.txt': '',
    ...changes,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  return { dir, model: loadProgram(join(dir, 'walk.yaml'), 'c.yaml') };
}
const edited = (from, to) => ({ 'walk.yaml': DESCRIPTION.replace(from, to) });

it('has other blocks after any change that may change a number, and only then', () => {
  const { model } = load();
  const changesBlocks = (changes) => load(changes).model.blocksHash !== model.blocksHash;
  for (const name of [
    'walk.py',
    'lattice.py',
    'rules.py',
    'table.dat',
    'data/more.dat',
    'data/new',
  ])
    expect(changesBlocks({ [name]: 'other' }), name).toBe(true);
  for (const changes of [
    edited('"{seed}"', '"-s{seed}"'),
    edited('mass:', 'size:'),
    edited('timeout', 'replicas_per_call'),
  ])
    expect(changesBlocks(changes)).toBe(true);
  for (const changes of [{ 'notes.txt': 'other' }, edited('60', '90'), edited('Sites', 'Nodes')])
    expect(changesBlocks(changes)).toBe(false);
  // Workers compare this one.
  expect(load().model.sha256).toBe(model.sha256);
  expect(load(edited('60', '90')).model.sha256).not.toBe(model.sha256);
});

it('hashes the program that a shell script starts, and not the log that it writes', () => {
  const { dir } = load({
    ...edited('walk.py', 'run.sh'),
    'run.sh': 'cd "$1"; "$OLDPWD/walk" 2>log',
    walk: '',
  });
  chmodSync(join(dir, 'walk'), 0o755);
  const hashAfterWriting = (name) => {
    writeFileSync(join(dir, name), 'other');
    return loadProgram(join(dir, 'walk.yaml'), 'c.yaml').blocksHash;
  };
  const before = hashAfterWriting('notes.txt');
  expect(hashAfterWriting('log')).toBe(before);
  expect(hashAfterWriting('walk')).not.toBe(before);
});

it.each([
  ['bash, -ec, "./walk {seed}"', '', 'walk'],
  ['sh, -c, "cd bin && ./step {seed}"', '', 'bin/step'],
  ['python3, -c, "import os; import sim; sim.main({seed})"', '', 'sim.py'],
  ['python3, -u, -m, sim, {seed}', '', 'sim.py'],
  ['bin/run, {seed}', '#!/bin/sh\nexec ./walk "$@" # not ./notes.txt', 'bin/run walk'],
  ['bin/run, {seed}', '"$(dirname "$0")/step"; python3 -m sim', 'bin/run bin/step sim.py'],
  ['bin/run, {seed}', '. ./notes.txt', 'bin/run notes.txt'],
  ['python3, bin/run, {seed}', 'subprocess.run(["./walk", *argv])', 'bin/run walk'],
  ['python3, bin/run, {seed}', 'run([os.path.join("bin", "step")])', 'bin/run bin/step'],
  ['python3, bin/run, {seed}', 'open("sim.py", "w"); open("notes.txt")', 'bin/run'],
  ['bin/run, {seed}', 'cc -o walk walk.c; echo >sim.py; ./walk', 'bin/run walk.c'],
  ['sh, -c, "cp -p walk {scratch}/walk; {scratch}/walk {seed}"', '', 'walk'],
  ['bin/run, {seed}', 'cp -p walk $dir; $dir/walk', 'bin/run walk'],
  ['bin/run, {seed}', 'cd $dir; ln -s "$OLDPWD/walk" walk; ./walk', 'bin/run walk'],
  ['bin/run, {seed}', './walk || echo "Run: cc -o walk w.c"', 'bin/run walk'],
  ['sh, -c, "cp walk bin/step; bin/step {seed}"', '', 'walk'],
])('hashes the code that [%s] and its script %j name', (command, script, names) => {
  const dir = scratch({ 'd.yaml': `command: [${command}]\ncolumns: { x }` });
  mkdirSync(join(dir, 'bin'));
  for (const name of ['sim.py', 'walk.c', 'notes.txt']) writeFileSync(join(dir, name), '');
  for (const [name, text] of Object.entries({ walk: '\0', 'bin/step': '\0', 'bin/run': script }))
    writeFileSync(join(dir, name), text, { mode: 0o755 });
  const { hashedFiles } = loadProgram(join(dir, 'd.yaml'), 'c.yaml').module;
  expect(hashedFiles.toSorted().join(' ')).toBe(names);
});

it('hashes a program on the PATH, unless it is an interpreter', () => {
  const bin = scratch();
  vi.stubEnv('PATH', bin);
  onTestFinished(() => vi.unstubAllEnvs());
  const hashOf = (name, content) => {
    writeFileSync(join(bin, name), content);
    chmodSync(join(bin, name), 0o755);
    return load(edited('sh,', `${name},`)).model.blocksHash;
  };
  expect(hashOf('simulate', 'one')).not.toBe(hashOf('simulate', 'two'));
  expect(hashOf('python3.12', 'one')).toBe(hashOf('python3.12', 'two'));
});

it('refuses a value that names a file which is not hashed', () => {
  const { model } = load();
  expect(model.check({ p: 0.5, name: 'notes.txt' })).toMatchObject({ key: 'name' });
  expect(model.check({ p: 0.5, name: 'data/more.dat' })).toBeUndefined();
});

it('calls nothing with a value that the description does not allow', () => {
  const { model } = load();
  for (const p of ['0.5', '$(touch x)', 2, undefined])
    expect(() =>
      runShard(model, 1, { points: [{ p, name: 'a' }], firstBlock: 0, blockCount: 1 }),
    ).toThrow('p must be a number from 0 to 1');
});

it('fills in placeholders once, and leaves other braces alone', () => {
  const values = { a: '{b} $&', b: true };
  expect(fillIn('{"x":{"y":{b}}} {a} {{a}} { a }', (name) => values[name])).toBe(
    '{"x":{"y":1}} {b} $& {a} { a }',
  );
});

it.each([
  ['{p},', '{q},', /walk.yaml:1:\d+: \{q\} is no parameter/],
  ['{p},', '', /walk.yaml:3:\d+: the command does not pass p/],
  ['"{seed}",', '', /no "\{seed\}"/],
  [/\[sh.*/, './walk -v', /must be a list.*\["\.\/walk", "-v"\]/],
  ['sh,', '"./{name}",', /own name cannot hold a placeholder/],
  ['walk.py', '-c, "echo {name}"', /would be run as code/],
  ['sh,', './walk,', /Has it been compiled/],
  ['sh,', './walk.py,', /not executable/],
  ['sh,', 'walk.py,', /write \.\/walk\.py/],
  ['[data]', '[date]', /cannot read .*date: no such file/],
  ['[data]', '[.]', /holds the description itself/],
  ['type: real', 'type: float', /type cannot be "float"/],
  ['max: 1', 'max: 1, default: 2', /the default of p must be a number from 0 to 1/],
  ['name: {', 'seed: {', /cannot be named seed/],
  ['mass:', 'p:', /two columns named p/],
  ['Sites reached', 'Sites, all told', /"all told" cannot be a name.*needs quotes/],
  ['crossing: spanning', 'crossing: spaning', /Did you mean "spanning"/],
  [', way: rising', '', /way is missing/],
  ['timeout: 60', 'deterministic: true', /for a command without/],
  ['timeout', 'timout', /Did you mean "timeout"/],
  ['timeout: 60', 'after_end: zero', /needs a column t/],
  ['timeout: 60', 'model: walk', /belongs in the campaign/],
])('refuses a description with %s changed to %s', (from, to, cause) => {
  expect(() => load(edited(from, to))).toThrow(cause);
});
