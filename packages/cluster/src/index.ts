export { type AccessFile, readAccessFile, writeAccessFile } from './access.js';
export { describeJobs, jobsOf, type QueuedJob, slurm } from './slurm/queue.js';
export { scriptPath, slurmPath } from './slurm/scripts.js';
export { Submission } from './slurm/submission.js';
