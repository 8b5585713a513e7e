import { threadFor } from '@episweep/worker/thread';
import { catalogue } from './catalogue.js';
import { auditedSimulator } from './plugin/audit.js';

export default threadFor(catalogue, auditedSimulator);
