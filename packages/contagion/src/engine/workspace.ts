// Keeps a thread's arrays from one block of replicas to the next. A run clears only the nodes that it
// touched, so a small outbreak costs the same on any graph.
import type { Space } from '@episweep/space';

export class Workspace {
  private readonly kept: Map<string, unknown> = new Map();

  /** What was made under this name before, or else a new one. Its user must leave it as it was made. */
  get<T>(name: string, make: () => T): T {
    if (!this.kept.has(name)) this.kept.set(name, make());
    return this.kept.get(name) as T;
  }
}

let spare: { readonly key: string; readonly workspace: Workspace } | undefined;

/** Lends `work` the thread's workspace for this space and these rules. It is dropped if `work` throws. */
export function withWorkspace<T>(
  space: Space,
  rulesId: string,
  work: (workspace: Workspace) => T,
): T {
  const key = `${space.arrays.identity.join()} ${rulesId}`;
  const workspace = spare?.key === key ? spare.workspace : new Workspace();
  spare = undefined;
  const result = work(workspace);
  spare = { key, workspace };
  return result;
}

/** A copy of a full list, with room for more. */
export function doubled<T extends Int32Array | Uint8Array | Float64Array>(list: T): T {
  const larger = new (list.constructor as new (length: number) => T)(Math.max(16, 2 * list.length));
  larger.set(list);
  return larger;
}
