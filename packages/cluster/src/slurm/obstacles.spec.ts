import { expect, it } from 'vitest';
import { obstacleOf } from './obstacles.js';

const pending = (reason, rest) => ({
  role: 'worker',
  name: 1,
  id: '13',
  state: 'pending',
  reason,
  ...rest,
});

it.each([
  ['PartitionTimeLimit', '--time'],
  ['QOSMaxWallDurationPerJobLimit', '--time'],
  ['AssocMaxCpuPerJobLimit', '--cpus-per-task'],
  ['QOSMaxMemoryPerNode', '--mem'],
  ['MaxMemPerLimit', '--mem'],
  ['InvalidAccount', '--account'],
])('knows that a job never starts for %s, and names %s', (reason, option) => {
  expect(obstacleOf([pending(reason)]).message).toMatch(
    new RegExp(`can never start.*\\(${reason}\\)\\. Change ${option}`),
  );
});

it.each([
  '',
  'Priority',
  'Resources',
  'BeginTime',
  'Dependency',
  'PartitionDown',
  'QOSMaxJobsPerUserLimit',
  'QOSMaxCpuPerUserLimit',
  'QOSUsageThreshold',
  'AssocMaxJobsLimit',
  'AssocGrpCpuLimit',
  'ReqNodeNotAvail, UnavailableNodes:holden[1-4]',
])('lets a job wait for "%s"', (reason) => {
  expect(obstacleOf([pending(reason)])).toBeUndefined();
});

it.each([
  'JobHeldUser',
  'JobHoldMaxRequeue',
  'launch failed requeued held',
  'job requeued in held state',
])('knows "%s" for a hold', (reason) => {
  expect(obstacleOf([pending(reason)])).toEqual({
    isHold: true,
    message: expect.stringContaining('scontrol release 13'),
  });
});

it('sees no obstacle while one job can start', () => {
  expect(obstacleOf([pending('JobHeldUser'), pending('Priority')])).toBeUndefined();
  expect(obstacleOf([pending('PartitionTimeLimit', { hasAlternatives: true })])).toBeUndefined();
  expect(obstacleOf([])).toBeUndefined();
});
