// The loop of the dual simplex: when to scale, factorise, pivot and stop, and how to recover. All its state is in
// fields and no choice looks at the deadline, so pauses do not alter the path. Before it gives a verdict it takes back
// the shifts of cost, and computes afresh any values that may have lost their precision.
// Source: Koberstein, "The dual simplex method, techniques for a fast and stable implementation", 2005.
import { Basis, type SavedBasis } from './basis';
import { Pivot, Step } from './pivot';
import { Program } from './program';
import { chooseCostScale, chooseScales, rescaleEntries } from './scaling';
import { Meter, NONE } from './sparse';

export enum LpStatus {
  Optimal = 0,
  Infeasible = 1,
  /** The dual bound has passed the cutoff. */
  Cutoff = 2,
  /** The budget is spent. */
  Paused = 3,
  /** Numerical trouble. The next solve starts from the basis of slacks. */
  Failed = 4,
}

/** What has to be done before the next pivot. Each stage leads to the one below it. */
export enum Stage {
  Ready = 0,
  Recompute = 1,
  Eliminate = 2,
  Factorise = 3,
}

const DUAL_TOLERANCE = 1e-9;
const PERTURBATION = 1e-6;
/** Verdicts that may be put off before the tolerances loosen, and setbacks of any kind before the solve fails. */
const STRICT_ROUNDS = 4;
const MOST_SETBACKS = 30;
/** Catching up adds rounding errors even with no pivot. */
const MOST_CATCH_UPS = 5000;

export class DualSimplex {
  readonly meter = new Meter();
  readonly program = new Program(this.meter);
  readonly basis = new Basis(this.program, this.meter);
  readonly pivot = new Pivot(this.basis, this.meter);
  stage = Stage.Factorise;
  costsChanged = false;
  /** Whether the next call begins a solve, and does not go on with one. */
  isNew = true;
  private rounds = 0;
  private setbacks = 0;
  private stepsLeft = 0;
  private catchUps = 0;
  /** How far shifted costs must pass the cutoff before the true ones are tried again. */
  private margin = 0;
  /** The work of the last factorisation, with the values that followed it. */
  private rebuildWork = 0;

  /** Goes back to at least this stage. */
  require(stage: Stage): void {
    if (stage > this.stage) this.stage = stage;
  }

  solve(deadline: number, cutoff: number): LpStatus {
    const { basis, pivot, program, meter } = this;
    if (this.isNew) {
      this.isNew = false;
      if (this.setbacks === 0) basis.factor.elimination.isCareful = false;
      this.rounds = this.setbacks = this.margin = pivot.degenerate = 0;
      this.stepsLeft = 1000 + 20 * program.matrix.variableCount + 100 * program.matrix.rowCount;
      if (basis.leniency > 1) this.require(Stage.Recompute);
      this.setTolerances();
      pivot.reserve();
    }
    while (meter.work < deadline) {
      let status = LpStatus.Paused;
      if (this.setbacks > MOST_SETBACKS || this.stepsLeft < 0) status = this.fail();
      else if (program.wantsScaling) this.rescale();
      else if (this.costsChanged) this.loadCosts();
      else if (this.stage !== Stage.Ready) this.rebuild(deadline);
      else if (basis.edited.count > 0) {
        basis.catchUp();
        if (++this.catchUps > MOST_CATCH_UPS) basis.imprecise = true;
      } else status = this.iterate(cutoff);
      if (status !== LpStatus.Paused) {
        this.isNew = true;
        return status;
      }
    }
    return LpStatus.Paused;
  }

  save(): SavedBasis {
    const { basic, edges, matrix } = this.basis;
    this.meter.work += 300 + 2 * matrix.rowCount + (matrix.variableCount >> 2);
    return {
      basic: basic.slice(0, matrix.rowCount),
      direction: matrix.direction.slice(0, matrix.variableCount),
      weight: edges.weight.slice(0, matrix.rowCount),
    };
  }

  /** Rows that came later get their slacks. */
  restore(saved: SavedBasis): void {
    const { basic, positionOf, edges, matrix, value } = this.basis;
    positionOf.fill(NONE);
    for (let position = 0; position < matrix.rowCount; position++) {
      const isSaved = position < saved.basic.length;
      basic[position] = isSaved ? saved.basic[position] : matrix.slackOf[position];
      edges.weight[position] = isSaved ? saved.weight[position] : 1;
      positionOf[basic[position]] = position;
      matrix.setDirection(basic[position], 0);
    }
    for (let variable = 0; variable < saved.direction.length; variable++) {
      const bound = saved.direction[variable] > 0 ? this.program.lower[variable] : this.program.upper[variable];
      if (saved.direction[variable] !== 0 && Number.isFinite(bound)) value[variable] = bound;
    }
    this.meter.work += 5 * matrix.rowCount + 3 * matrix.variableCount;
    this.stage = Stage.Factorise;
    this.isNew = true;
  }

  /** Takes one step, and returns Paused unless that ends the solve. */
  private iterate(cutoff: number): LpStatus {
    const { basis, pivot } = this;
    const { shifted } = pivot.shifts;
    if (!Number.isFinite(basis.objective)) return this.fail();
    const limit = cutoff / this.program.costScale;
    const excess = basis.objective - limit - 1e-12 * (1 + Math.abs(basis.objective));
    if (excess > (shifted.count > 0 ? this.margin : 0)) {
      if (shifted.count === 0) return this.confirm(LpStatus.Cutoff);
      this.margin = 4 * excess;
      pivot.shifts.remove(pivot.row);
      return LpStatus.Paused;
    }
    const position = basis.edges.choose();
    if (position === NONE) {
      if (shifted.count === 0) return this.confirm(LpStatus.Optimal);
      pivot.shifts.remove(pivot.row);
      this.nextRound();
      return LpStatus.Paused;
    }
    this.stepsLeft--;
    const step = pivot.leave(position);
    if (step === Step.Blocked) return this.confirm(LpStatus.Infeasible);
    const { factor } = basis;
    if (step === Step.Unstable) {
      if (factor.updates < 10) this.setback();
      this.stage = Stage.Factorise;
    } else if (pivot.risky || factor.isFull || factor.waste > this.rebuildWork) this.stage = Stage.Factorise;
    return LpStatus.Paused;
  }

  private confirm(status: LpStatus): LpStatus {
    const { basis } = this;
    if (this.program.isIllScaled && basis.factor.updates > 0) {
      basis.imprecise = true;
      this.stage = Stage.Factorise;
    }
    if (!basis.imprecise) return status;
    this.require(Stage.Recompute);
    this.nextRound();
    return LpStatus.Paused;
  }

  private nextRound(): void {
    if (++this.rounds > STRICT_ROUNDS) this.setbacks += 2;
    this.setTolerances();
  }

  private setTolerances(): void {
    const fineness = 0.03 ** Math.min(this.rounds, 3);
    this.pivot.ratioTest.tolerance = DUAL_TOLERANCE * fineness;
    this.pivot.shifts.size = PERTURBATION * fineness;
    this.basis.leniency = 10 ** Math.max(0, this.rounds - STRICT_ROUNDS);
  }

  private setback(): void {
    this.setbacks++;
    this.basis.factor.elimination.isCareful = true;
  }

  private fail(): LpStatus {
    const { basis } = this;
    basis.value.fill(0);
    basis.dual.fill(0);
    basis.objective = -Infinity;
    this.restore({ basic: new Int32Array(0), direction: new Int8Array(0), weight: new Float64Array(0) });
    this.costsChanged = this.program.wantsScaling = true;
    return LpStatus.Failed;
  }

  private rebuild(deadline: number): void {
    const { basis, meter } = this;
    const { factor } = basis;
    const before = meter.work;
    if (this.stage === Stage.Recompute) {
      basis.recompute(basis.imprecise || this.program.isIllScaled ? 2 : 1);
      this.catchUps = 0;
      this.stage = Stage.Ready;
      if (factor.updates > 0) return;
    } else if (this.stage === Stage.Factorise) {
      this.rebuildWork = 0;
      this.pivot.risky = false;
      factor.begin(basis.basic);
      this.stage = Stage.Eliminate;
    } else if (factor.elimination.run(deadline)) {
      if (factor.finish()) this.stage = Stage.Recompute;
      else this.repair();
    }
    this.rebuildWork += meter.work - before;
  }

  /** Replaces the dependent columns of a singular basis by the slacks of the rows that found no pivot. */
  private repair(): void {
    const { basis } = this;
    const { indexOfRow, indexOfPosition } = basis.factor.elimination;
    for (let position = 0, row = 0; position < basis.matrix.rowCount; position++) {
      if (indexOfPosition[position] !== NONE) continue;
      while (indexOfRow[row] !== NONE) row++;
      basis.exchange(position, basis.matrix.slackOf[row++]);
    }
    basis.edges.weight.fill(1);
    this.setback();
    this.stage = Stage.Factorise;
  }

  private rescale(): void {
    const { program, basis } = this;
    const { matrix, scale } = program;
    const { scales, spread } = chooseScales(matrix, scale);
    program.wantsScaling = false;
    program.scaledEntries = matrix.entryCount;
    program.scaledSpread = spread;
    this.meter.work += 1000 + 10 * matrix.entryCount;
    if (scales.every((unit, variable) => unit === scale[variable])) return;
    rescaleEntries(matrix, scale, scales);
    for (let row = 0; row < matrix.rowCount; row++) {
      basis.dual[row] *= scales[matrix.slackOf[row]] / scale[matrix.slackOf[row]];
    }
    for (const amounts of [program.lower, program.upper, program.tolerance, basis.value]) {
      for (let variable = 0; variable < scales.length; variable++) {
        amounts[variable] *= scale[variable] / scales[variable];
      }
    }
    scale.set(scales);
    basis.edges.weight.fill(1);
    this.meter.work += 30 * matrix.entryCount + 200 * matrix.variableCount;
    this.costsChanged = true;
    this.stage = Stage.Factorise;
  }

  private loadCosts(): void {
    const { program, basis } = this;
    const { cost, scale, matrix } = program;
    const { shifted } = this.pivot.shifts;
    const costScale = chooseCostScale(cost, scale, matrix.variableCount);
    for (let row = 0; row < matrix.rowCount; row++) basis.dual[row] *= program.costScale / costScale;
    basis.objective *= program.costScale / costScale;
    program.costScale = costScale;
    for (let variable = 0; variable < matrix.variableCount; variable++) {
      basis.cost[variable] = (cost[variable] * scale[variable]) / costScale;
    }
    while (shifted.count > 0) shifted.pop();
    this.meter.work += 15 * matrix.variableCount;
    this.costsChanged = false;
    this.require(Stage.Recompute);
  }
}
