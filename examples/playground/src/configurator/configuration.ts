import { type Choice, type Constraint, type Culprit, Solver } from 'tautline';
import { bicycle } from './bicycle';

export const euros = (amount: number): string => `€${amount.toLocaleString('en')}`;

/** A pick or the budget. It is an assumption of each question, so any one can be taken back. */
interface Wish {
  readonly constraint: Constraint;
  readonly words: string;
}

export interface Offer {
  /** For each part, the labels that lead to a bicycle, given the budget and the other parts' picks. */
  readonly labels: ReadonlyMap<Choice<string>, readonly string[]>;
  /** The price of the cheapest bicycle that meets every wish, if there is one. */
  readonly cheapest: number | undefined;
}

/** A customer's wishes for a bicycle, and what they leave. */
export class Configuration {
  private readonly product = bicycle();
  private readonly solver = new Solver(this.product.model);
  private readonly wishes = new Map<Choice<string> | 'budget', Wish & { readonly label?: string }>();
  readonly parts = this.product.parts;

  setBudget(budget: number): void {
    this.wishes.set('budget', { constraint: this.product.price.le(budget), words: `Your budget is ${euros(budget)}` });
  }

  pickOf(choice: Choice<string>): string | undefined {
    return this.wishes.get(choice)?.label;
  }

  /** With no label, takes the pick back. */
  pick(choice: Choice<string>, label: string | undefined): void {
    if (label === undefined) this.wishes.delete(choice);
    else this.wishes.set(choice, { label, constraint: choice.is(label), words: `You chose ${choice.name}: ${label}` });
  }

  async offer(): Promise<Offer> {
    const { solver } = this;
    const labels = new Map<Choice<string>, string[]>();
    const domains = await solver.viable(this.assuming());
    for (const { choice } of this.parts) {
      // Another label would replace a part's own pick, which therefore rules nothing out.
      labels.set(
        choice,
        choice.labelsIn(this.wishes.has(choice) ? await solver.viable([choice], this.assuming(choice)) : domains),
      );
    }
    return { labels, cheapest: (await solver.solve(this.assuming())).objective };
  }

  async whyNot(choice: Choice<string>, label: string): Promise<string[]> {
    return this.inWords((await this.solver.whyNot(choice, choice.labels.indexOf(label), this.assuming(choice))) ?? []);
  }

  async whyNone(): Promise<string[]> {
    return this.inWords(await this.solver.conflict(this.assuming()));
  }

  private assuming(except?: Choice<string>): { assumptions: Constraint[] } {
    return { assumptions: [...this.wishes].filter(([key]) => key !== except).map(([, { constraint }]) => constraint) };
  }

  private inWords(culprits: readonly Culprit[]): string[] {
    const wishes = [...this.wishes.values()];
    return culprits.map(
      ({ name, constraint }) => `${name ?? wishes.find((wish) => wish.constraint === constraint)?.words}`,
    );
  }
}
