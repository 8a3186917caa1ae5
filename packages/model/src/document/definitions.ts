import { describeValue } from '@tautline/core';
import type { Expr } from '../expressions/nodes';
import { portableName } from './portable';

type Maker = (...args: unknown[]) => Expr;

/** The portable functions among a module's exports, by the names that documents know them by. */
export class Definitions {
  private readonly makers = new Map<string, Maker>();
  private readonly others = new Set<string>();

  constructor(exports: object = {}) {
    if (typeof exports !== 'object' || exports === null) {
      throw new TypeError(`The definitions must be a module or an object of functions, not ${describeValue(exports)}`);
    }
    // A CommonJS module that is imported has its exports under `default`.
    const { default: inner } = exports as { default?: unknown };
    const nested = typeof inner === 'object' && inner !== null ? Object.entries(inner) : [];
    for (const [key, value] of [...Object.entries(exports), ...nested]) {
      const name = portableName(value);
      if (name === undefined) this.others.add(key);
      else if ((this.makers.get(name) ?? value) === value) this.makers.set(name, value);
      else throw new Error(`Two of the definitions are portable under the name "${name}"`);
    }
  }

  get(name: string): Maker {
    const maker = this.makers.get(name);
    if (maker !== undefined) return maker;
    const quoted = JSON.stringify(name.slice(0, 80));
    if (this.others.has(name)) {
      throw new Error(`the definition of ${quoted} was not made by portable(), or by that of another copy of Tautline`);
    }
    const known = this.makers.size === 0 ? 'none was given' : `there are only ${[...this.makers.keys()].join(', ')}`;
    throw new Error(`the definition of ${quoted} is missing (${known}); name the module that exports it`);
  }
}
