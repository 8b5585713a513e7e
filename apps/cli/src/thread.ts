import { threadFor } from '@episweep/worker/thread';
import { catalogue } from './catalogue.js';
import { modelOf } from './plugin/evaluate.js';

export default threadFor(catalogue, modelOf);
