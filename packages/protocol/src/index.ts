export * from './connection.js';
export * from './framing.js';
export {
  type Assignment,
  CoordinatorServiceClient,
  type CoordinatorServiceServer,
  CoordinatorServiceService,
  type Failure,
  type GetInputRequest,
  type GetInputResponse,
  type GetSnapshotRequest,
  type GetSnapshotResponse,
  type Hello,
  type Input,
  type ResultChunk,
  type RunningPoint,
  type SnapshotChunk,
  type Welcome,
  type WorkRequest,
  type WorkResponse,
} from './generated/episweep/v1/coordinator.js';
