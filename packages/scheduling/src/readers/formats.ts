/**
 * A file format: OR-Library job shop, flexible job shop (.fjs), Patterson (.rcp), PSPLIB (.sm, .mm), RCPSP/max (.sch),
 * or Taillard's matrices as a job shop ('taillard'), an open shop or a flow shop.
 */
export type InstanceFormat =
  'job-shop' | 'flexible' | 'patterson' | 'psplib' | 'rcpsp-max' | 'taillard' | 'open-shop' | 'flow-shop';

/** What messages call each format. */
export const TITLES: Readonly<Record<InstanceFormat, string>> = {
  'job-shop': 'a job shop',
  flexible: 'a flexible job shop',
  patterson: 'a Patterson project',
  psplib: 'a PSPLIB project',
  'rcpsp-max': 'an RCPSP/max project',
  taillard: "a job shop in Taillard's two matrices",
  'open-shop': 'an open shop',
  'flow-shop': 'a flow shop',
};

/** The formats that `readInstance` reads. */
export const INSTANCE_FORMATS = /* @__PURE__ */ Object.keys(TITLES) as readonly InstanceFormat[];

const EXTENSIONS: readonly (readonly [RegExp, InstanceFormat])[] = [
  [/\.(jss|jsp)$/i, 'job-shop'],
  [/\.fjsp?$/i, 'flexible'],
  [/\.rcp$/i, 'patterson'],
  [/\.sch$/i, 'rcpsp-max'],
];

/** The format that the extension of a file's name stands for. */
export function formatOfName(fileName: string): InstanceFormat | undefined {
  return EXTENSIONS.find(([pattern]) => pattern.test(fileName))?.[1];
}
