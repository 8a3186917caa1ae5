import type { Clock, Steps, Var } from '@tautline/core';
import type { Definitions, FlatModel } from '@tautline/flat';
import { Project } from '../project';
import { Choices } from './choices';
import { readClaims } from './claims';
import { Completion } from './completion';
import { CostReader } from './costs';
import { LinkReader } from './links';
import { ModeReader } from './modes';
import { areProducts, heldProducts, readProducts } from './products';
import { SideRows } from './side-rows';
import { Source } from './source';
import { Times } from './times';

/** A flat model as a project, with the way back. The project may leave things out, so its plans are only proposals. */
export interface Reading {
  readonly project: Project;
  readonly times: Times;
  readonly choices: Choices;
  readonly completion: Completion;
  readonly sideRows: SideRows;
}

/** `goals` are the objective's terms. */
export function* readProject(
  flat: FlatModel,
  definitions: Definitions,
  goals: readonly Var[],
  clock: Clock,
): Steps<Reading> {
  const project = new Project();
  const source = yield* Source.of(flat, definitions, clock);
  const groups = yield* readClaims(source, project);
  let products = heldProducts(source, project, groups);
  const held = new Set(products);
  let times = yield* Times.of(
    source,
    groups.filter(([claim]) => !held.has(claim)),
    goals,
  );
  if (!areProducts(source, times, products)) [times, products] = [yield* Times.of(source, groups, goals), []];
  const choices = yield* Choices.of(source, times);
  project.tieCount = choices.tieCount;
  yield* new ModeReader(source, times, choices, project).read();
  yield* readProducts(source, { times, choices }, project, products);
  yield* new LinkReader(source, times, choices, project).read();
  const completion = yield* Completion.of(source, times, choices, goals);
  const costs = new CostReader(source, times, choices, completion, project);
  yield* costs.read();
  const sideRows = new SideRows(source, completion, project, costs.rest);
  return { project, times, choices, completion, sideRows };
}
