import { threadFor } from '@episweep/worker/thread';
import { catalogue } from './catalogue.js';

export default threadFor(catalogue);
