// Carries a task's result, or its error, from one thread to another.
import { EpisweepError, type ErrorCode, ModelMistake } from '../messages/errors.js';

/** What a thread answers. An error loses its class on the way, so one meant for users travels as data. */
export type ThreadAnswer<T> =
  | { readonly value: T }
  | {
      readonly error: {
        readonly code: ErrorCode;
        readonly message: string;
        readonly isMistake: boolean;
      };
    };

export function answerFrom<T>(task: () => T): ThreadAnswer<T> {
  try {
    return { value: task() };
  } catch (error) {
    if (!(error instanceof EpisweepError)) throw error;
    return answerOfError(error);
  }
}

export function answerOfError(error: EpisweepError): ThreadAnswer<never> {
  const { code, message } = error;
  return { error: { code, message, isMistake: error instanceof ModelMistake } };
}

export function valueOfAnswer<T>(answer: ThreadAnswer<T>): T {
  if ('value' in answer) return answer.value;
  const { code, message, isMistake } = answer.error;
  throw isMistake ? new ModelMistake(message) : new EpisweepError(code, message);
}
