// Makes strict copies of the objects that a user's model is given, so that a misspelt name is an
// error.
import { ModelMistake, nearMiss, suggest } from '@episweep/model';

/** The names that JavaScript itself reads from any object, as when it is awaited or printed. */
const PROBES: readonly string[] = ['then', 'toJSON'];

/** Copies an object, so that reading a name that the copy lacks is an error and not `undefined`. */
export type MakeStrict = <T extends object>(values: T) => T;

/**
 * `noun` says what the names are, for the error message. A name in `declared` may be absent without
 * an error, and so may a name for which the module's `code` has a fallback. Only the copies'
 * prototype is a proxy, so their own values are as fast to read as any.
 */
export function strictCopier(noun: string, declared: readonly string[], code: string): MakeStrict {
  const throwUndeclared = (name: string): never => {
    throw new ModelMistake(`the model declares no ${noun} "${name}". ${suggest(name, declared)}`);
  };
  const optional = new Set([...declared, ...PROBES]);
  const prototype = new Proxy(
    {},
    {
      get(target, name): unknown {
        if (typeof name === 'symbol' || name in target) return Reflect.get(target, name);
        if (optional.has(name)) return undefined;
        if (nearMiss(name, declared) || !hasFallback(name, code)) throwUndeclared(name);
        optional.add(name);
        return undefined;
      },
      set(target, name, value, receiver: object): boolean {
        if (Object.isFrozen(receiver)) throwUndeclared(String(name));
        return Reflect.set(target, name, value, receiver);
      },
    },
  );
  return <T extends object>(values: T): T => Object.setPrototypeOf({ ...values }, prototype) as T;
}

/** Whether the code expects that a name may be absent, as in `{ steps = 10 }` or `point.steps ?? 10`. */
function hasFallback(name: string, code: string): boolean {
  if (!/^[\p{L}\p{N}_]+$/u.test(name)) return false;
  const patterns = [
    String.raw`[{,]\s*${name}(: \w+)? = [^;{}]*\}`,
    String.raw`(?<![\p{L}\p{N}_])${name}(\?\.| \?| \|\|| &&| [!=]==? (void 0|null))`,
    String.raw`if \(!?(\w+\.)?${name}\)`,
  ];
  return new RegExp(patterns.join('|'), 'u').test(code);
}
